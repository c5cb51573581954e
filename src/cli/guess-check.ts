// The encoding of a file that is not UTF-8 is a guess. Untouched bytes are kept whatever the guess, but a wrong
// one gives new text the wrong bytes, and hides matches. Neither may happen in silence.
import { isKnownValid } from '../entries/command-support.js';
import { openBytes } from '../index.js';
import type { FileBuffer, FileInfo, Snapshot } from '../index.js';
import { encode } from './encodings.js';
import type { Edit, Job } from './job.js';

/** The encoding that a text was read in, and the others that it may really be in. */
export type Guess = Pick<FileInfo, 'encoding' | 'otherEncodings' | 'lazy'>;

const NOT_ASCII = /[^\0-\x7f]/gu;
const INVALID_BYTE = /\p{Cs}/u;
const SHOWN_CHARACTERS = 12;

const WITH_ASCII_SECOND_BYTES = ['shift_jis', 'gb18030', 'big5', 'euc-kr'];
/** A guess from no more bytes beyond ASCII than this may leave the right encoding out of the likely ones. */
const FEW_BYTES = 24;

function hasLittleEvidence(bytes: Buffer): boolean {
  let count = 0;
  for (let at = 0; at < bytes.length && count <= FEW_BYTES; at++) if (bytes[at] > 0x7f) count++;
  return count <= FEW_BYTES;
}

function beyondAscii(texts: Iterable<string>): Set<string> {
  const characters = new Set<string>();
  for (const text of texts) for (const character of text.match(NOT_ASCII) ?? []) characters.add(character);
  return characters;
}

function textIn(bytes: Buffer, encoding: string): string {
  const buffer = openBytes(bytes, { encoding });
  const text = buffer.GetText();
  buffer.Close();
  return text;
}

const allBeyondAscii = (bytes: Buffer, encoding: string): string =>
  textIn(bytes, encoding).replace(/[\0-\x7f]+/g, '');

/** Western text that is read as East Asian has its odd characters inside words: "naïve" becomes "na飗e". */
const INSIDE_A_WORD = /[a-z][^\0-\x7f]|[^\0-\x7f][a-z]/i;
/** A letter beyond ASCII among small letters, as in "ça" or "Öl". */
const WESTERN_WORD = /(?![\0-\x7f])\p{Script=Latin}[a-z]/u;

/** Whether the user wrote characters beyond ASCII in this, as they are or as escapes. */
const namesNonAscii = (source: string): boolean => /[^\0-\x7f]|\\(?:u|x[89a-f]|p\{)/i.test(source);

function sourceOf(edit: Edit): string {
  if (edit.kind === 'replace') return typeof edit.pattern === 'string' ? edit.pattern : edit.pattern.source;
  if (edit.kind === 'script') return edit.code + Object.values(edit.args).join('');
  return edit.kind === 'recorded' ? JSON.stringify(edit.macro) : '';
}

/** Checks one edit of a text whose encoding is a guess. Make it before the edit. */
export class GuessCheck {
  private readonly oldText: Snapshot;
  private readonly oldBytes: Iterable<Uint8Array>;
  private old: Set<string> | undefined;

  constructor(
    private readonly buffer: FileBuffer,
    private readonly guess: Guess,
    private readonly job: Job,
  ) {
    this.oldText = buffer.Snapshot();
    this.oldBytes = buffer.Bytes();
  }

  /** Throws if the new bytes are in doubt. Otherwise returns what the user should know, if anything. */
  judge(wasEdited: boolean): string | undefined {
    const { job, guess } = this;
    const missed = !wasEdited && namesNonAscii(sourceOf(job.edit));
    // Most big files are known by now to be valid throughout, which saves reading all their new text.
    const readsAll = wasEdited && job.edit.kind !== 'replace' && guess.lazy && guess.encoding === 'utf-8';
    if (readsAll && isKnownValid(this.oldText.Pieces())) return undefined;
    const added = wasEdited && !job.toEncoding ? this.newCharacters() : '';
    if (!missed && added === '' && !job.toEncoding) return wasEdited ? this.aboutCutCharacters() : undefined;
    // A big file counts as a guess if its two ends are ASCII, though most are UTF-8 throughout.
    if (guess.encoding === 'utf-8' && !INVALID_BYTE.test([...this.oldCharacters].join(' '))) return undefined;
    const others =
      guess.otherEncodings.length > 0 ? ` It may also be ${guess.otherEncodings.join(' or ')}.` : '';
    const guessed = `Its encoding was guessed to be ${guess.encoding}`;
    const advice = `${others} If the guess is wrong, give --encoding.`;
    if (job.toEncoding) return `${guessed}, and it is converted from that.${advice}`;
    if (missed) return `${guessed}, and read that way there is nothing to change.${advice}`;
    this.refuseDoubt(added);
    return `${guessed}, and the new text is written in that.${advice}`;
  }

  /**
   * In Shift JIS, GBK and Big5 a character's second byte may be a letter or `\`, which a wrong guess lets match.
   * It throws unless the text looks Western, since most short Western texts are valid in those encodings too.
   */
  private aboutCutCharacters(): string | undefined {
    const { encoding, otherEncodings } = this.guess;
    if (this.buffer.GetFileInfo().lazy || /^utf-(16|32)/.test(encoding)) return undefined;
    const before = Buffer.concat([...this.oldBytes]);
    const likely = otherEncodings.filter((other) => other !== 'utf-8' && encode('中', other));
    const fits = (name: string): boolean => !INVALID_BYTE.test(allBeyondAscii(before, name));
    const suspects = hasLittleEvidence(before)
      ? [...likely, ...WITH_ASCII_SECOND_BYTES.filter(fits)]
      : likely;
    if (suspects.length === 0) return undefined;
    const after = Buffer.concat([...this.buffer.Bytes()]);
    const differsIn = (name: string): boolean => allBeyondAscii(before, name) !== allBeyondAscii(after, name);
    const cut = differsIn(encoding) ? undefined : suspects.find(differsIn);
    if (!cut) return undefined;
    const message = `Its encoding was guessed to be ${encoding}. If it is ${cut}, this edit changes parts of characters: give --encoding.`;
    const readsWellIn = (name: string): boolean =>
      !INSIDE_A_WORD.test(textIn(before, name)) && differsIn(name);
    if (!WESTERN_WORD.test(textIn(before, encoding)) && suspects.some(readsWellIn)) throw new Error(message);
    return message;
  }

  private get oldCharacters(): Set<string> {
    return (this.old ??= beyondAscii(this.oldText.Chunks()));
  }

  /** The characters beyond ASCII that the edit brought in. Those that it only moved keep their bytes. */
  private newCharacters(): string {
    const { edit } = this.job;
    const written = beyondAscii([edit.kind === 'replace' ? edit.replacement : sourceOf(edit)]);
    const changesCase =
      edit.kind === 'replace' &&
      (edit.options.preserveCase || (edit.options.escapes && /\\[ULul]/.test(edit.replacement)));
    if (edit.kind === 'replace' && !changesCase) return [...written].join('');
    const now = [...beyondAscii(this.buffer.Chunks())];
    return now.filter((each) => written.has(each) || !this.oldCharacters.has(each)).join('');
  }

  private refuseDoubt(added: string): void {
    const { encoding, otherEncodings, lazy } = this.guess;
    const shown = [...added].slice(0, SHOWN_CHARACTERS).join('');
    const refusal = (why: string): Error => new Error(`${why} To say which it is, give --encoding.`);
    const bytes = encode(added, encoding);
    const rivals = otherEncodings.filter((other) => {
      const theirs = encode(added, other);
      return theirs && !bytes?.equals(theirs) && (!bytes || this.wouldMatchIn(other));
    });
    if (rivals.length > 0) {
      const fault = bytes ? `they write "${shown}" differently` : `${encoding} cannot hold all of "${shown}"`;
      throw refusal(`Its encoding may be ${[encoding, ...rivals].join(' or ')}, and ${fault}.`);
    }
    if (!bytes)
      throw new Error(
        `Its encoding was guessed to be ${encoding}, which cannot hold all of "${shown}". Convert the file with --to-encoding. If the guess is wrong, give --encoding.`,
      );
    const hasOnlyInvalidBytes = (): boolean =>
      [...this.oldCharacters].every((each) => INVALID_BYTE.test(each));
    // UTF-8 can hold any text, so that it alone can is no evidence for it.
    if (encoding === 'utf-8' && (otherEncodings.length > 0 || (lazy && hasOnlyInvalidBytes())))
      throw refusal(`It is not valid UTF-8, so the bytes for "${shown}" are not known.`);
  }

  /** A literal pattern that matched speaks against the encodings in which it has other bytes. */
  private wouldMatchIn(other: string): boolean {
    const { edit } = this.job;
    if (edit.kind !== 'replace' || typeof edit.pattern !== 'string') return true;
    const bytes = encode(edit.pattern, this.guess.encoding);
    return !bytes || encode(edit.pattern, other)?.equals(bytes) === true;
  }
}
