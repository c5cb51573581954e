// The journal's bytes. docs/journal-format.md describes them, and old journals must stay readable.
import type { Snapshot } from '../../buffer/index.js';
import type { ExactText } from '../encoding/exact.js';
import { findCodec, LINE_ENDINGS } from '../encoding/format.js';
import type { Format, LineEnding } from '../encoding/format.js';
import type { StoredInode } from '../inode.js';
import { attempt, onDemand, readAt } from '../io.js';
import type { Fingerprint } from '../store/identity.js';

export const VERSION = 1;
/** No record that is written comes near this. */
const MAX_RECORD_SIZE = 16 * 1024 * 1024;
const READ_SIZE = 256 * 1024;
const CHECKSUM_DIGITS = 8;

/** Text that the base file has, between two of its offsets. */
export interface Reference {
  readonly copy: [from: number, to: number];
}

/**
 * One of a flat list, which costs a keystroke no allocation. Two numbers are the range of a change,
 * the texts after them are what it inserts, and `null` ends a command.
 */
export type Item = number | string | ExactText | Reference | { readonly format: Format } | null;

/** An item that is yet to be written. */
export type Entry = Item | Snapshot;

/** Starts a section: the file that the commands after it apply to. */
export interface BaseRecord {
  readonly base: Fingerprint;
  readonly format: Format;
  /** The commands that were written together with this record. Without all of them it does not count. */
  readonly carried: number;
  /** Random, so that the checksums that follow belong to this section alone. */
  readonly salt: string;
  /** The journal's own inode, by which a copy of it is known. A reader may ignore it. */
  readonly inode?: StoredInode;
}

export type JournalRecord = BaseRecord | { readonly sha256: string } | Item[];

export function firstLineOf(fileName: string): Buffer {
  return Buffer.from(`vipbuf journal ${VERSION} ${JSON.stringify(fileName)}\n`);
}

export function readFirstLine(fd: number): { version: number; fileName: string; end: number } | undefined {
  const start = readAt(fd, Buffer.allocUnsafe(2048), 0);
  const end = start.indexOf('\n') + 1;
  const match = /^vipbuf journal (\d+) ("[^\n]*")\n$/.exec(start.toString('utf8', 0, end));
  return attempt(() =>
    match ? { version: Number(match[1]), fileName: JSON.parse(match[2]) as string, end } : undefined,
  );
}

/** Each checksum goes on from the one before, so a record that is lost, doubled or moved is noticed. */
function checksumOf(json: Buffer, previous: number): number {
  const startsSection = json.toString('latin1', 0, 8) === '{"base":';
  return onDemand.zlib().crc32(json, startsSection ? 0 : previous);
}

const hexOf = (checksum: number): string => checksum.toString(16).padStart(CHECKSUM_DIGITS, '0');

export function encodeRecord(record: JournalRecord, previous: number): { line: Buffer; checksum: number } {
  const line = Buffer.from(`${hexOf(0)} ${JSON.stringify(record)}\n`);
  const checksum = checksumOf(line.subarray(CHECKSUM_DIGITS + 1, -1), previous);
  line.write(hexOf(checksum));
  return { line, checksum };
}

/** A place between two records. */
export interface Mark {
  readonly end: number;
  readonly checksum: number;
}

/** The records from `at` on, up to the first that is damaged. */
export function* readRecords(fd: number, at: number): Generator<Mark & { record: JournalRecord }> {
  let bytes: Buffer = Buffer.alloc(0);
  for (let checksum = 0; ;) {
    const length = bytes.indexOf('\n') + 1;
    if (length === 0) {
      const more = readAt(fd, Buffer.allocUnsafe(READ_SIZE), at + bytes.length);
      if (more.length === 0 || bytes.length > MAX_RECORD_SIZE) return;
      bytes = Buffer.concat([bytes, more]);
      continue;
    }
    const json = bytes.subarray(CHECKSUM_DIGITS + 1, length - 1);
    checksum = checksumOf(json, checksum);
    if (bytes.toString('latin1', 0, CHECKSUM_DIGITS + 1) !== `${hexOf(checksum)} `) return;
    const record: unknown = attempt(() => JSON.parse(json.toString()));
    if (!isRecord(record)) return;
    bytes = bytes.subarray(length);
    yield { record, checksum, end: (at += length) };
  }
}

type Fields = Partial<Record<string, unknown>>;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;
const isIndex = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;
const isEncoding = (value: unknown): boolean => typeof value === 'string' && findCodec(value) !== undefined;
export const isEnding = (value: unknown): boolean => LINE_ENDINGS.includes(value as LineEnding);

export function isFormat(format: unknown): boolean {
  if (!isObject(format) || typeof format.bom !== 'boolean' || typeof format.uniform !== 'boolean')
    return false;
  return isEncoding(format.encoding) && isEnding(format.lineEnding);
}

export function isException(value: unknown): boolean {
  if (!Array.isArray(value) || !isIndex(value[0])) return false;
  if (value.length === 2) return isEnding(value[1]);
  return value.length === 4 && isIndex(value[1]) && typeof value[2] === 'string' && isEncoding(value[3]);
}

function isItem(item: unknown): boolean {
  if (!isObject(item)) return item === null || typeof item === 'string' || isIndex(item);
  if ('format' in item) return isFormat(item.format);
  if ('copy' in item) return Array.isArray(item.copy) && item.copy.length === 2 && item.copy.every(isIndex);
  return (
    typeof item.text === 'string' && Array.isArray(item.exceptions) && item.exceptions.every(isException)
  );
}

function isRecord(record: unknown): record is JournalRecord {
  if (Array.isArray(record)) return record.every(isItem);
  if (!isObject(record)) return false;
  if (!('base' in record)) return typeof record.sha256 === 'string';
  return (
    isObject(record.base) && isIndex(record.base.size) && isFormat(record.format) && isIndex(record.carried)
  );
}
