// Replaces in a pipe as its lines come, as sed does. Lines are taken in batches, since each costs a new buffer.
import { isAscii } from 'node:buffer';
import { closeSync, constants, fstatSync, openSync, readSync, writeSync } from 'node:fs';
import { openBytes } from '../index.js';
import type { FileBuffer, FileInfo, LineEnding } from '../index.js';
import { openNameless } from './bytes.js';
import { editBuffer, guessOf, ISO_2022 } from './edit-buffer.js';
import { encode, isIso2022 } from './encodings.js';
import type { Guess } from './guess-check.js';
import { STANDARD_INPUT } from './job.js';
import type { Ending, Job, ReplaceEdit } from './job.js';
import { codeOf, isTerminal, messageOf, notice, say, STDIN, STDOUT, writeAll } from './terminal.js';

/** The longest that a line waits for others. Input that ends within this time is edited as one text. */
const GATHER_MS = 50;
/** What a pipe holds on Linux. */
const PIPE_BYTES = 64 * 1024;
const BATCH_BYTES = 4 * 2 ** 20;
/** With so much input and no line break, the rest is gathered in a temporary file. */
const LONGEST_LINE_BYTES = 16 * 2 ** 20;

/** Whether standard input is a pipe or a terminal. Node would read a folder or a disk as an empty stream. */
function canTrickle(): boolean {
  if (isTerminal(STDIN)) return true;
  const stats = fstatSync(STDIN);
  return stats.isFIFO() || stats.isSocket();
}

/**
 * What a pipe holds already, and whether that is all. A short input has usually ended by now, and loading
 * Node's streams for it would take a fifth of the run. Only Linux can open the pipe anew so as not to block.
 */
function readWaiting(): [bytes: Buffer, hasEnded: boolean] {
  const bytes = Buffer.allocUnsafe(PIPE_BYTES);
  let length = 0;
  if (process.platform !== 'linux' || !fstatSync(STDIN).isFIFO()) return [bytes.subarray(0, 0), false];
  let pipe: number | undefined;
  try {
    pipe = openSync('/proc/self/fd/0', constants.O_RDONLY | constants.O_NONBLOCK);
    for (let count; length < bytes.length; length += count) {
      count = readSync(pipe, bytes, length, bytes.length - length, null);
      if (count === 0) return [bytes.subarray(0, length), true];
    }
  } catch {
    // The pipe is empty for now, or cannot be opened. The stream reads the rest.
  } finally {
    if (pipe !== undefined) closeSync(pipe);
  }
  return [bytes.subarray(0, length), false];
}

export function canFilter(job: Job): job is Job & { edit: ReplaceEdit } {
  const { edit, mode, inputs } = job;
  const isByLine = edit.kind === 'replace' && !edit.needsWholeText && mode === 'print';
  return isByLine && inputs.length === 1 && inputs[0] === STANDARD_INPUT && canTrickle();
}

/** Edits and prints batches of whole lines, as the parts of one text. */
class Batches {
  changed: boolean = false;
  private encoding: string | undefined;
  private guess: Guess | undefined;
  private lineEnding: LineEnding | undefined;
  private matches: number = 0;
  private spentMs: number = 0;
  private isPassingOn: boolean = false;
  /** Whether new characters went out as UTF-8 while all the input so far was ASCII. */
  private assumedUtf8: boolean = false;
  private readonly warned = new Set<string>();

  constructor(private readonly job: Job & { edit: ReplaceEdit }) {
    this.encoding = job.encoding;
  }

  get hasBegun(): boolean {
    return this.lineEnding !== undefined;
  }

  /** The length of the whole lines at the start of these bytes. */
  lengthOfLines(bytes: Buffer): number {
    if (!bytes.includes(0x0a)) return 0;
    const mayBeWide =
      !this.hasBegun && (this.encoding !== undefined || bytes.includes(0) || bytes[0] >= 0xfe);
    const encoding = mayBeWide ? this.infoOf(bytes).encoding : (this.encoding ?? 'utf-8');
    const lineBreak = encode('\n', encoding) as Buffer;
    let at = bytes.lastIndexOf(lineBreak);
    while (at > 0 && at % lineBreak.length !== 0) at = bytes.lastIndexOf(lineBreak, at - 1);
    return at < 0 ? 0 : at + lineBreak.length;
  }

  print(input: Buffer | number): void {
    const { encoding, lineEnding } = this;
    const buffer = openBytes(input, { encoding, lineEnding, undoLimit: 0 });
    try {
      if (!this.isPassingOn && this.job.encoding === undefined && isIso2022(buffer)) {
        this.warn(`It is passed on unchanged from here, since ${ISO_2022}.`);
        this.isPassingOn = true;
      }
      if (!this.isPassingOn) this.edit(buffer, typeof input !== 'number' && isPlainAscii(input));
      for (const bytes of buffer.Bytes()) writeAll(STDOUT, bytes);
    } finally {
      buffer.Close();
    }
  }

  private edit(buffer: FileBuffer, fitsAny: boolean): void {
    const { job, hasBegun } = this;
    const info = buffer.GetFileInfo();
    this.lineEnding = info.lineEnding;
    // ASCII fits nearly every encoding, so the first other bytes decide.
    if (this.encoding === undefined && !fitsAny) this.guess = guessOf(buffer);
    if (this.encoding !== undefined || !fitsAny) this.encoding = info.encoding;
    if (this.assumedUtf8 && info.encoding !== 'utf-8')
      throw new Error(
        `It seems to be ${info.encoding}, but earlier lines were printed as UTF-8. Give --encoding.`,
      );
    const max = job.edit.max && job.edit.max - this.matches;
    const timeoutMs = job.timeoutMs && Math.max(1, Math.round(job.timeoutMs - this.spentMs));
    const start = performance.now();
    const listener = { print: say, warn: (message: string) => this.warn(message) };
    const { changed, matches } = editBuffer(
      buffer,
      { ...job, timeoutMs, edit: { ...job.edit, max } },
      this.guess,
      listener,
    );
    this.spentMs += performance.now() - start;
    this.matches += matches;
    this.changed ||= changed;
    this.assumedUtf8 ||=
      changed && !this.encoding && !job.toEncoding && /[^\0-\x7f]/.test(job.edit.replacement);
    if (hasBegun && job.toEncoding && !info.bom) buffer.SetEncoding(job.toEncoding, { bom: false });
  }

  private infoOf(bytes: Buffer): FileInfo {
    const buffer = openBytes(bytes, { encoding: this.encoding });
    const info = buffer.GetFileInfo();
    buffer.Close();
    return info;
  }

  private warn(message: string): void {
    if (!this.warned.has(message)) say(notice(`standard input: ${message}`));
    this.warned.add(message);
  }
}

/** UTF-16 may have no byte above 127 either, but it has zeros. */
const isPlainAscii = (bytes: Buffer): boolean => isAscii(bytes) && !bytes.includes(0);

/** Holds input until its lines are whole. */
class Gatherer {
  private parts: Buffer[] = [];
  private length: number = 0;
  private overflow: number | undefined;

  constructor(private readonly batches: Batches) {}

  /** Says whether a batch is full. */
  add(chunk: Buffer): boolean {
    const before = this.length;
    if (this.overflow === undefined) this.parts.push(chunk);
    // Writing at a position leaves the descriptor at the start, for reading.
    else
      for (let at = 0; at < chunk.length;) at += writeSync(this.overflow, chunk, at, undefined, before + at);
    this.length += chunk.length;
    return Math.floor(this.length / BATCH_BYTES) > Math.floor(before / BATCH_BYTES);
  }

  printLines(): void {
    if (this.overflow !== undefined) return;
    const bytes = Buffer.concat(this.parts);
    const end = this.batches.lengthOfLines(bytes);
    if (end > 0) this.batches.print(bytes.subarray(0, end));
    [this.parts, this.length] = [[], 0];
    if (bytes.length - end > LONGEST_LINE_BYTES) this.overflow = openNameless();
    this.add(bytes.subarray(end));
  }

  printRest(): void {
    if (this.length > 0 || !this.batches.hasBegun)
      this.batches.print(this.overflow ?? Buffer.concat(this.parts));
    if (this.overflow !== undefined) closeSync(this.overflow);
  }
}

export async function filter(job: Job & { edit: ReplaceEdit }): Promise<Ending> {
  const batches = new Batches(job);
  const gatherer = new Gatherer(batches);
  let timer: NodeJS.Timeout | undefined;
  const printLines = (): void => {
    clearTimeout(timer);
    timer = undefined;
    try {
      gatherer.printLines();
    } catch (error) {
      process.stdin.destroy(error as Error);
    }
  };
  try {
    const [waiting, hasEnded] = readWaiting();
    gatherer.add(waiting);
    if (!hasEnded && waiting.length > 0) timer = setTimeout(printLines, GATHER_MS);
    for await (const chunk of hasEnded ? [] : process.stdin) {
      if (gatherer.add(chunk as Buffer)) printLines();
      else timer ??= setTimeout(printLines, GATHER_MS);
    }
    clearTimeout(timer);
    gatherer.printRest();
  } catch (cause) {
    // The reader has closed the pipe, and wants no more.
    if (codeOf(cause) === 'EPIPE') return 'changed';
    throw new Error(`standard input: ${messageOf(cause)}`, { cause });
  }
  return batches.changed ? 'changed' : 'unchanged';
}
