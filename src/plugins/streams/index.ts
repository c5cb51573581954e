import { resolve } from 'node:path';
import { check, definePlugin, VipbufError } from '../../buffer/index.js';
import type { TextBuffer } from '../../buffer/index.js';
import { checkLineEnding, codecFor, sameEncoding } from '../../storage/encoding/format.js';
import type { LineEnding } from '../../storage/encoding/format.js';
import { attempt } from '../../storage/io.js';
import { ownFiles } from '../../storage/own-file.js';
import { checkPath, isUrl, realPathOf } from '../../storage/paths.js';
import type { FilePath } from '../../storage/paths.js';
import { bytesOf } from '../../storage/save/encoder.js';
import { checkTaskOptions } from '../../storage/steps.js';
import { appendAll } from './append.js';
import type { ChunkSource } from './append.js';
import { Appender } from './appender.js';
import { ChunkDecoder } from './decoder.js';
import { FileFollower } from './follow.js';
import type { Follower, FollowOptions } from './follow.js';
import { Waiter } from './waiting.js';
import { writeAll } from './write.js';
import type { Destination } from './write.js';

/** How `AppendFromStream` reads. */
export interface AppendOptions {
  /** The encoding of chunks that are bytes. By default it is UTF-8, or what a byte-order mark says. */
  readonly encoding?: string;
  /** With `false`, the text is added as outside edits, which undo never removes. */
  readonly history?: boolean;
  /** Aborts the call with `ABORTED`, and ends the source. The text that has already arrived stays. */
  readonly signal?: AbortSignal;
}

/** How `WriteToStream` writes. The defaults are the file's format, or else UTF-8 with `"\n"`. */
export interface WriteOptions {
  /** The encoding. */
  readonly encoding?: string;
  /** What ends every line. */
  readonly lineEnding?: LineEnding;
  /** Whether a byte-order mark comes first. */
  readonly bom?: boolean;
  /** Whether to end the stream; by default yes, unless it is standard output or standard error. */
  readonly end?: boolean;
  /** Ends the call with `ABORTED`. */
  readonly signal?: AbortSignal;
}

/** What this plugin reads of `GetFileInfo()`. */
interface FileInfo {
  readonly path: string | undefined;
  readonly encoding: string;
  readonly lineEnding: LineEnding;
  readonly bom: boolean;
  readonly closed: boolean;
}

/** A buffer has these if it is on a file. */
type MaybeOnFile = TextBuffer & { GetFileInfo?(): FileInfo; Bytes?(): Iterable<Uint8Array> };

interface Context {
  /** What stops each piece of work that is under way. */
  readonly local: { running?: Set<() => void> };
  onUnload(cleanUp: () => void): void;
}

/** Calls `stop` if the plugin is unloaded before the returned function is called. */
function untilUnload(context: Context, stop: () => void): () => void {
  if (!context.local.running) context.onUnload(() => context.local.running?.forEach((each) => each()));
  const running = (context.local.running ??= new Set()).add(stop);
  return () => running.delete(stop);
}

async function stoppable(
  context: Context,
  signal: AbortSignal | undefined,
  work: (waiter: Waiter) => Promise<number>,
): Promise<number> {
  checkTaskOptions({ signal });
  const waiter = new Waiter(signal);
  const forget = untilUnload(context, () =>
    waiter.stop(
      new VipbufError('ABORTED', 'The stream was stopped, because the plugin "streams" was unloaded.'),
    ),
  );
  try {
    return await work(waiter);
  } finally {
    forget();
    waiter.release();
  }
}

function bytesFor(buffer: MaybeOnFile, options: WriteOptions): Iterable<Uint8Array> {
  const converts = [options.encoding, options.lineEnding, options.bom].some((each) => each !== undefined);
  if (buffer.Bytes && !converts) return buffer.Bytes();
  const usual = buffer.GetFileInfo?.() ?? { encoding: 'utf-8', lineEnding: '\n', bom: false };
  const { encoding = usual.encoding, lineEnding = usual.lineEnding } = options;
  const codec = codecFor(encoding);
  const { bom = usual.bom && sameEncoding(encoding, usual.encoding) } = options;
  if (check.boolean(bom, 'bom') && codec.bom.length === 0)
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `${codec.name} has no byte-order mark. Leave out the option "bom".`,
    );
  const uniform = options.lineEnding !== undefined;
  return bytesOf(buffer.Snapshot(), {
    encoding: codec.name,
    bom,
    lineEnding: checkLineEnding(lineEnding),
    uniform,
  });
}

function isStandardStream(destination: Destination): boolean {
  const { fd } = Object(destination) as { fd?: unknown };
  return fd === 1 || fd === 2 || destination === process.stdout || destination === process.stderr;
}

function checkFollowOptions(options: FollowOptions | undefined): FollowOptions {
  const checked = check.options(options, 'The options', [
    'from',
    'encoding',
    'interval',
    'history',
    'signal',
    'onRestart',
  ]);
  const { from, signal, onRestart } = checked;
  checkTaskOptions({ signal });
  if (typeof from === 'number') check.index(from, '"from"');
  else if (from !== undefined) check.oneOf(from, '"from", unless it is an offset,', ['start', 'end']);
  if (onRestart !== undefined) check.callback(onRestart, 'onRestart');
  return checked;
}

/** Reading from streams, writing to them, and following a file that grows. None of it is open to macros. */
export const streams = definePlugin({
  name: 'streams',
  local: (): Context['local'] => ({}),
  methods: {
    /**
     * Appends a stream's text as it arrives. CRLF becomes a line break. The cursor does not move. Resolves to
     * the number of UTF-16 code units appended.
     */
    async AppendFromStream(buffer, source: ChunkSource, options?: AppendOptions): Promise<number> {
      const {
        encoding,
        signal,
        history = true,
      } = check.options(options, 'The options', ['encoding', 'signal', 'history']);
      check.boolean(history, 'history');
      const decoder = new ChunkDecoder(encoding);
      return stoppable(this, signal, (waiter) =>
        appendAll(source, decoder, new Appender(buffer, this, history), waiter),
      );
    },

    /**
     * Writes the text to a stream, as fast as the stream accepts it. It writes the text as it was at the
     * call. Resolves to the number of bytes written.
     */
    async WriteToStream(buffer, destination: Destination, options?: WriteOptions): Promise<number> {
      const given = check.options(options, 'The options', ['encoding', 'lineEnding', 'bom', 'end', 'signal']);
      const { end = !isStandardStream(destination), signal } = given;
      check.boolean(end, 'end');
      const chunks = bytesFor(buffer, given);
      return stoppable(this, signal, (waiter) => writeAll(destination, chunks, end, waiter));
    },

    /**
     * Follows a growing file, like `tail -F`. It appends the file's text, and then whatever is added to the
     * file. It continues after truncation and rotation. The default is the buffer's own file.
     */
    FollowFile(buffer, file?: FilePath | FollowOptions, settings?: FollowOptions): Follower {
      const [path, options] =
        typeof file === 'object' && file && !isUrl(file) && !settings ? [undefined, file] : [file, settings];
      const onFile: MaybeOnFile = buffer;
      const info = onFile.GetFileInfo?.();
      const followed = resolve(checkPath(path === undefined ? info?.path : path));
      const ownFile = ownFiles.get(buffer);
      const realPath = attempt(() => realPathOf(followed)) ?? followed;
      const isOwn = (): boolean => ownFile?.realPath === realPath;
      const ownEncoding = (): string | undefined => (isOwn() ? onFile.GetFileInfo?.().encoding : undefined);
      const {
        from = isOwn() ? ownFile?.bytesTaken : undefined,
        encoding = ownEncoding(),
        ...rest
      } = checkFollowOptions(options as FollowOptions);
      const follower: FileFollower = new FileFollower(
        followed,
        { ...rest, from, encoding },
        {
          appender: new Appender(buffer, this, check.boolean(rest.history ?? true, 'history'), isOwn),
          ownFile,
          isOwn,
          ownEncoding,
          reportError: (error) => this.reportError(error),
          createTimer: (timeout, tick) => this.createTimer(timeout, tick),
          isClosed: () => onFile.GetFileInfo?.().closed ?? false,
          onStop: () => forget(),
        },
      );
      const forget = untilUnload(this, follower.stop);
      follower.begin();
      return follower;
    },
  },
});
