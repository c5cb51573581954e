import { Snapshot } from '../../buffer/index.js';
import type { Piece, SourceChunk, Spill } from '../../buffer/index.js';
import { isWellFormed } from '../encoding/codec.js';
import { encodeExactly } from '../encoding/exact.js';
import type { ExactText } from '../encoding/exact.js';
import { countOf } from '../encoding/format.js';
import type { Format } from '../encoding/format.js';
import { explain, onDemand, openNameless, writeAt } from '../io.js';
import { PrivateStore } from './byte-store.js';
import { ByteChunk, ExactChunk, exactTextOf, MemoryChunk, Origin } from './chunk.js';
import { ReadAhead } from './read-ahead.js';
import { scanner, WINDOW_SIZE } from './scan.js';

export const DEFAULT_SPILL_ABOVE = 8 * 1024 * 1024;

/** About the bytes of memory that one takes. */
const EXCEPTION_COST = 64;

/** Text that has no bytes of its own in the file's format, stored as JSON, which holds any string. */
class JsonChunk extends ExactChunk {
  private readonly plain: boolean;

  constructor(
    readonly origin: Origin,
    private readonly start: number,
    private readonly size: number,
    { text, exceptions }: ExactText,
  ) {
    super(text.length, countOf(text, '\n'));
    this.plain = exceptions.length === 0;
  }

  isPlain(): boolean {
    return this.plain;
  }

  protected load(): ExactText {
    return JSON.parse(
      this.origin.store.read(Buffer.allocUnsafe(this.size), this.start).toString(),
    ) as ExactText;
  }
}

/**
 * Keeps the text of big edits in a temporary file that has no name, once a budget of memory is spent.
 * Ordinary text goes there as the bytes that a save will want, so that the save is a plain copy.
 */
export class SpillFile implements Spill {
  private file: PrivateStore | undefined;
  private origin: Origin | undefined;
  private size: number = 0;

  constructor(
    private readonly format: () => Format,
    private budget: number,
    private folder: string | undefined,
  ) {}

  store(pieces: readonly Piece[]): SourceChunk | undefined {
    if (this.budget <= 0) return this.write(exactTextOf(pieces));
    // A leaf for each of many small ranges would take far more memory than their text.
    if (pieces.length > 1) return this.keep(exactTextOf(pieces));
    if (typeof pieces[0] === 'string') this.budget -= pieces[0].length;
    return undefined;
  }

  /** A chunk of this text, in memory while the budget lasts. */
  keep(text: ExactText): SourceChunk {
    if (this.budget <= 0) return this.write(text);
    this.budget -= text.text.length + EXCEPTION_COST * text.exceptions.length;
    return new MemoryChunk(text);
  }

  release(): void {
    this.file?.release();
  }

  private write(exact: ExactText): SourceChunk {
    const origin = this.open();
    const { text, exceptions } = exact;
    const ordinary = exceptions.length === 0 && !text.includes('\r') && isWellFormed(text);
    const bytes = ordinary ? encodeExactly(exact, origin.format) : 0;
    const start = this.size;
    if (typeof bytes === 'number' || bytes.length > WINDOW_SIZE) {
      const json = Buffer.from(JSON.stringify({ text, exceptions }));
      return new JsonChunk(origin, start, this.append(json), exact);
    }
    const countsBytes = origin.format.encoding === 'utf-8' && origin.format.lineEnding !== '\r';
    const breaks = countsBytes ? scanner().survey(bytes).lineFeeds : countOf(text, '\n');
    const measure = { length: text.length, breaks, plain: true, tame: true, checksum: 0 };
    return new ByteChunk(origin, start, this.append(bytes), 0, measure);
  }

  private open(): Origin {
    const format = this.format();
    if (this.origin?.format === format) return this.origin;
    this.file ??= new PrivateStore(this.guarded(openNameless), "a buffer's temporary file");
    return (this.origin = new Origin(this.file, format, new ReadAhead(this.file, () => this.size)));
  }

  private append(bytes: Buffer): number {
    this.guarded(() => writeAt((this.file as PrivateStore).fd, bytes, this.size));
    this.size += bytes.length;
    return bytes.length;
  }

  private guarded<T>(work: (folder: string) => T): T {
    const folder = (this.folder ??= onDemand.os().tmpdir());
    try {
      return work(folder);
    } catch (error) {
      const what = `The edit is too big for memory, and cannot be kept in ${folder}`;
      throw explain(error, 'TOO_LARGE', what, 'Make room there, or open the file with another spillFolder.');
    }
  }
}

export function snapshotOf(chunks: readonly SourceChunk[]): Snapshot {
  return Snapshot.from({ chunk: (index) => chunks[index] });
}
