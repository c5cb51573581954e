import { Snapshot } from '../../buffer/index.js';
import type { ChunkRange, SourceChunk } from '../../buffer/index.js';
import type { ExactText } from '../encoding/exact.js';
import type { Format } from '../encoding/format.js';
import { randomTag } from '../io.js';
import { ByteChunk, exactTextOf } from '../store/chunk.js';
import { fingerprintOf } from '../store/identity.js';
import type { Identity } from '../store/identity.js';
import type { FileSource } from '../store/source.js';
import type { Entry, Item, JournalRecord, Reference } from './records.js';

/** About the characters in a record. */
const RECORD_SIZE = 32 * 1024;
const ITEM_SIZE = 8;
/** In a short flush no two commands share a record, so that damage takes as few as it can. */
const MOST_ITEMS_APART = 1024;
/** Looking up a range costs memory after a save, so shorter ones are then written out. */
const SHORTEST_LOOKED_UP = 256;

/** The file as it was last loaded or saved, which a journal's changes start from. */
export class Base {
  /** The hash of all of its bytes, where a save in place is about to spoil its time. */
  sha256: string | undefined;
  private places: Map<SourceChunk, { from: number; to: number; offset: number }[]> | undefined;

  constructor(
    public identity: Identity,
    readonly format: Format,
    /** The file's source, or the text that was saved. */
    private readonly content: FileSource | Snapshot,
    /** The buffer's revision that has this text, if one is known to. */
    public revision: number | undefined,
    /** The changes from what the file reads as to this text. Nearly always none. */
    readonly mends: readonly Entry[] = [],
  ) {}

  get text(): Snapshot {
    return this.content instanceof Snapshot ? this.content : Snapshot.from(this.content);
  }

  /** A section of a journal: this base, and commands that follow it. */
  *section(entries: readonly Entry[], carried: number): Generator<JournalRecord> {
    const { identity, sha256, format, mends } = this;
    yield { base: { sha256, ...fingerprintOf(identity) }, format, carried, salt: randomTag() };
    yield* this.records(mends.length > 0 ? mends.concat(entries) : entries);
  }

  *records(entries: readonly Entry[]): Generator<Item[]> {
    const apart = entries.length <= MOST_ITEMS_APART;
    for (let at = 0; at < entries.length;) {
      const entry = entries[at];
      if (entry instanceof Snapshot) {
        yield* this.recordsOfText(entry);
        at++;
      } else {
        yield entries.slice(at, (at = endOfRecord(entries, at, apart))) as Item[];
      }
    }
  }

  private *recordsOfText(text: Snapshot): Generator<Item[]> {
    let record: Item[] = [];
    let size = 0;
    for (const item of this.itemsOf(text)) {
      record.push(item);
      size += sizeOf(item);
      if (size < RECORD_SIZE) continue;
      yield record;
      record = [];
      size = 0;
    }
    if (record.length > 0) yield record;
  }

  private *itemsOf(text: Snapshot): Generator<string | ExactText | Reference> {
    let reference: Reference | undefined;
    for (const piece of text.Pieces()) {
      const offset = typeof piece === 'string' ? undefined : this.offsetOf(piece);
      if (reference && reference.copy[1] !== offset) {
        yield reference;
        reference = undefined;
      }
      if (typeof piece === 'string') {
        yield piece;
      } else if (offset !== undefined) {
        reference ??= { copy: [offset, offset] };
        reference.copy[1] += piece.to - piece.from;
      } else {
        const exact = exactTextOf([piece]);
        yield exact.exceptions.length > 0 ? exact : exact.text;
      }
    }
    if (reference) yield reference;
  }

  /** Where this file has the text of a range, if it has. */
  private offsetOf({ chunk, from, to }: ChunkRange): number | undefined {
    const { content } = this;
    if (!(content instanceof Snapshot)) {
      return chunk instanceof ByteChunk && chunk.origin === content ? chunk.offset + from : undefined;
    }
    if (this.mends.length > 0 || (!this.places && to - from < SHORTEST_LOOKED_UP)) return undefined;
    const place = (this.places ??= placesIn(content))
      .get(chunk)
      ?.find((each) => each.from <= from && to <= each.to);
    return place && place.offset + from - place.from;
  }
}

/** A record that leaves a command unfinished holds no end of another, which would be lost with it. */
function endOfRecord(entries: readonly Entry[], start: number, apart: boolean): number {
  let commandEnd = 0;
  let at = start;
  for (let size = 0; at < entries.length && size < RECORD_SIZE; at++) {
    const entry = entries[at];
    if (entry === null) {
      commandEnd = at + 1;
      if (apart) break;
    } else if (typeof entry === 'object' && entry instanceof Snapshot) {
      break;
    }
    size += typeof entry === 'string' ? entry.length : ITEM_SIZE;
  }
  return commandEnd || at;
}

function sizeOf(item: string | ExactText | Reference): number {
  if (typeof item === 'string') return ITEM_SIZE + item.length;
  return ITEM_SIZE + ('text' in item ? item.text.length + ITEM_SIZE * item.exceptions.length : 0);
}

function placesIn(text: Snapshot): NonNullable<Base['places']> {
  const places: Base['places'] = new Map();
  let offset = 0;
  for (const piece of text.Pieces()) {
    if (typeof piece === 'string') {
      offset += piece.length;
      continue;
    }
    const { chunk, from, to } = piece;
    if (!places.has(chunk)) places.set(chunk, []);
    places.get(chunk)?.push({ from, to, offset });
    offset += to - from;
  }
  return places;
}
