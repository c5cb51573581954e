import { io } from '../io.js';
import { fits } from '../store/identity.js';
import type { Fingerprint, Stamp } from '../store/identity.js';
import { readFirstLine, readRecords, VERSION } from './records.js';
import type { BaseRecord, Item, Mark } from './records.js';

/** A base and the whole commands that follow it. */
export interface Section {
  readonly header: BaseRecord;
  fingerprint: Fingerprint;
  readonly start: number;
  /** The end of the last record that leaves no command unfinished. */
  mark: Mark;
  commands: number;
}

export interface Contents {
  readonly version: number | undefined;
  /** Those that were written to their end, oldest first. */
  readonly sections: Section[];
  /** The bytes at the end that are damaged or unfinished. */
  readonly lostBytes: number;
}

/** Checks a whole journal, in bounded memory. Damage is no error: the contents end before it. */
export function survey(fd: number): Contents {
  const { size } = io.fstat(fd);
  const first = readFirstLine(fd);
  if (first?.version !== VERSION) return { version: first?.version, sections: [], lostBytes: size };
  const sections: Section[] = [];
  let start = first.end;
  let commands = 0;
  let inCommand = false;
  for (const { record, end, checksum } of readRecords(fd, start)) {
    if ('base' in record) {
      if (inCommand) break;
      sections.push({
        header: record,
        fingerprint: record.base,
        start,
        mark: { end, checksum },
        commands: (commands = 0),
      });
    }
    const section = sections.at(-1);
    if (!section) break;
    if (Array.isArray(record)) {
      for (const item of record) if (!(inCommand = item !== null)) commands++;
    } else if ('sha256' in record) {
      section.fingerprint = { ...section.fingerprint, sha256: record.sha256 };
    }
    if (!inCommand) Object.assign(section, { mark: { end, checksum }, commands });
    start = end;
  }
  const whole = sections.filter((section) => section.commands >= section.header.carried);
  return { version: VERSION, sections: whole, lostBytes: size - (whole.at(-1)?.mark.end ?? 0) };
}

/** The section that applies to a file. One that a later one has gone on from is out of date, whatever it fits. */
export function sectionFor(
  { sections }: Contents,
  fd: number,
  file: Stamp,
  force: boolean,
): Section | undefined {
  for (const section of sections.toReversed()) {
    if (fits(section.fingerprint, fd, file, force)) return section;
    if (section.commands > section.header.carried) break;
  }
  return undefined;
}

/** The items of a section's whole commands. */
export function* itemsOf(fd: number, { start, mark }: Section): Generator<Item, void, void> {
  for (const { record, end } of readRecords(fd, start)) {
    if (Array.isArray(record)) yield* record;
    if (end >= mark.end) return;
  }
  throw new Error('the journal changed while it was read');
}

/** How many of a section's commands come before a mark. Nothing if the section has no such mark. */
export function commandsUpTo(fd: number, section: Section, mark: Mark): number | undefined {
  const isAt = ({ end, checksum }: Mark): boolean => end === mark.end && checksum === mark.checksum;
  if (isAt(section.mark)) return section.commands;
  if (mark.end > section.mark.end) return undefined;
  let commands = 0;
  for (const each of readRecords(fd, section.start)) {
    if (Array.isArray(each.record)) commands += each.record.filter((item) => item === null).length;
    if (each.end >= mark.end) return isAt(each) ? commands : undefined;
  }
  return undefined;
}
