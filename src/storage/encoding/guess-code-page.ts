// jschardet ranks code pages by pairs of bytes. That settles a page of text, but a line or two leaves near
// ties, which are decided here by how common each code page is and whether its reading looks like text.
import { isAscii } from 'node:buffer';
import type * as Jschardet from 'jschardet';
import { loadPacked } from '../packed.js';
import { CODE_PAGES, COMMON, MULTI_BYTE, RARE, UNCOMMON, WESTERN } from './code-pages.js';
import type { CodePage } from './code-pages.js';
import { isWellFormed } from './codec.js';
import { codecFor } from './format.js';
import {
  countBeyondAscii,
  countOddities,
  hasOnlyLoneLetters,
  isInCapitals,
  isKana,
  westernKindOf,
} from './readings.js';

const SAMPLE_SIZE = 8 * 1024;
/** How many ASCII bytes are kept on each side of the others. More would drown them. */
const CONTEXT = 40;
const BLOCK = 4096;

/** The share of the leader's score with which Windows-1252, by far the most common, still wins. */
const WESTERN_NEEDS = { punctuation: 0, 'one language': 0.56, 'several languages': 0.72, other: 1 };
/** An encoding is likely if its score is this share of the leader's, or this close to it. */
const LIKELY_SHARE = 0.6;
const LIKELY_GAP = 0.02;
/** A confidence that takes a sentence or so. Below it, one encoding is often taken for another. */
const SURE = 0.2;

export interface Guess {
  /** Likeliest first. There is at least one. */
  readonly names: readonly string[];
  /** Whether the first reads as text with nothing odd in it. */
  readonly clean: boolean;
}

interface Reading {
  readonly page: CodePage;
  readonly text: string;
  readonly confidence: number;
  readonly oddities: number;
  readonly score: number;
}

/** The lines that are not ASCII, with a character for each byte and long ASCII parts cut out. */
function tellingLines(bytes: Buffer): string[] {
  const lines: string[] = [];
  for (let at = 0, size = 0; size < SAMPLE_SIZE;) {
    const searched = at;
    while (at < bytes.length && isAscii(bytes.subarray(at, at + BLOCK))) at += BLOCK;
    while (bytes[at] < 0x80) at++;
    if (at >= bytes.length) break;
    const endsLine = (byte: number): boolean => byte === 0x0a || byte === 0x0d;
    let start = at;
    while (start > Math.max(searched, at - CONTEXT) && !endsLine(bytes[start - 1])) start--;
    // A very long line is cut after a byte that is surely no part of a character, if it has one.
    const isCut = (): boolean => at - start > (bytes[at - 1] < 0x30 ? SAMPLE_SIZE / 8 : SAMPLE_SIZE);
    for (let high = at; at < bytes.length && at - high <= CONTEXT && !endsLine(bytes[at]) && !isCut(); at++)
      if (bytes[at] >= 0x80) high = at;
    lines.push(bytes.toString('latin1', start, at));
    size += at - start;
  }
  // jschardet would stop at control characters, and obey declarations that have been found not to fit.
  return lines.map((line) => line.replace(/[^ -\xff]|charset|coding/gi, ' '));
}

function sampleOf(lines: string[]): Buffer {
  // The line break in front keeps jschardet from seeing the signature of a binary format.
  const text = `\n${lines.join('\n')}`;
  // A full sample may end inside a character, which jschardet forgives only at the very end.
  return Buffer.from(text.length > SAMPLE_SIZE ? text : `${text}\n`, 'latin1');
}

function confidencesIn(sample: Buffer): Map<string | null, number> {
  const { chardet } = loadPacked('jschardet') as typeof Jschardet;
  const includeEncodings = CODE_PAGES.map(({ alias }) => alias);
  const results = chardet.detectAll(sample, { includeEncodings, ignoreThreshold: true, compatNames: false });
  return new Map(results.map(({ encoding, confidence }) => [encoding, confidence]));
}

/** The confidence in two kinds of text that jschardet overlooks, or 0. */
function secondOpinion(page: CodePage, text: string): number {
  // It rules out text with few different first bytes, as Japanese with hardly any kanji is.
  if (/jis|jp/.test(page.name)) return isKana(text) ? SURE : 0;
  if (page.weight !== COMMON || !isInCapitals(text)) return 0;
  const small = codecFor(page.name).encode(text.toLowerCase());
  return typeof small === 'number' ? 0 : UNCOMMON * (confidencesIn(small).get(page.alias) ?? 0);
}

/** Best first. Windows-1252 is always among them. */
function readingsOf(sample: Buffer): Reading[] {
  const confidences = confidencesIn(sample);
  const best = Math.max(...confidences.values());
  return CODE_PAGES.flatMap((page) => {
    const found = confidences.get(page.alias) ?? 0;
    if (found < best / 20 && page.weight !== COMMON) return [];
    const text = codecFor(page.name).decode(sample);
    if (MULTI_BYTE.includes(page) && !isWellFormed(text.slice(0, -2))) return [];
    const confidence = Math.max(found, secondOpinion(page, text));
    if (confidence <= Math.max(0, (best - SURE) / 5) && page !== WESTERN) return [];
    const oddities = countOddities(text);
    const oddShare = oddities / Math.max(1, countBeyondAscii(text));
    return { page, text, confidence, oddities, score: (confidence * page.weight) / (1 + 4 * oddShare) };
  }).sort((one, other) => other.score - one.score);
}

/** One damaged character makes jschardet rule out an encoding, so it is asked again without such lines. */
function readingsDespiteDamage(lines: string[], leader: Reading): Reading[] | undefined {
  for (const page of MULTI_BYTE) {
    const codec = codecFor(page.name);
    const intact = lines.filter((line) => isWellFormed(codec.decode(Buffer.from(line, 'latin1'))));
    if (intact.length === lines.length || intact.length < 0.75 * lines.length) continue;
    const readings = readingsOf(sampleOf(intact));
    if (readings[0].page === page && readings[0].score > 2 * leader.score) return readings;
  }
  return undefined;
}

function choose(readings: Reading[]): Reading {
  const leader = readings.find(
    ({ page, confidence }) => page.weight > RARE || confidence > SURE / 2,
  ) as Reading;
  const western = readings.find(({ page }) => page === WESTERN) as Reading;
  const needs = western.oddities === 0 ? WESTERN_NEEDS[westernKindOf(western.text)] : 1;
  if (western.score >= needs * leader.score || (needs < 1 && hasOnlyLoneLetters(leader.text))) return western;
  const alike = readings.filter(({ text }) => text === leader.text);
  const rank = ({ page }: Reading): number => CODE_PAGES.indexOf(page);
  const close = alike.filter(({ score }) => score > 0.8 * leader.score);
  return close.sort((one, other) => rank(one) - rank(other))[0] ?? leader;
}

function isLikely({ page, text, confidence, oddities, score }: Reading, chosen: Reading): boolean {
  if (page.weight === RARE && confidence <= 1.02 * chosen.confidence) return false;
  if (text === chosen.text) return true;
  if (oddities > chosen.oddities) return score >= 0.8 * chosen.score;
  if (MULTI_BYTE.includes(page) && MULTI_BYTE.includes(chosen.page) && chosen.confidence < SURE) return true;
  return score >= LIKELY_SHARE * chosen.score || score >= chosen.score - LIKELY_GAP;
}

/** The likely code pages of text that is not UTF-8. A few words are often too little to be sure. */
export function guessCodePage(bytes: Buffer): Guess {
  const lines = tellingLines(bytes);
  let readings = readingsOf(sampleOf(lines));
  if (!MULTI_BYTE.includes(readings[0].page))
    readings = readingsDespiteDamage(lines, readings[0]) ?? readings;
  const chosen = choose(readings);
  const others = readings.filter((each) => each !== chosen && isLikely(each, chosen));
  return { names: [chosen, ...others].map(({ page }) => page.name), clean: chosen.oddities === 0 };
}
