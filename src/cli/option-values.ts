// Reads and checks the values of options.
import { statSync } from 'node:fs';
import { InvalidArgumentError } from 'commander';
import type { LineEnding } from '../index.js';
import { encode } from './encodings.js';
import { messageOf } from './terminal.js';

const MILLISECONDS: Record<string, number> = { '': 1, ms: 1, s: 1000, m: 60_000 };

export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && +text >= least && +text <= most) return +text;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function duration(text: string): number {
  const [, number, unit] = /^(\d*\.?\d+)(ms|s|m|)$/.exec(text) ?? [];
  if (+number > 0) return Math.ceil(+number * MILLISECONDS[unit]);
  throw new InvalidArgumentError('Give a time above 0, such as 500 (milliseconds), 10s or 2m.');
}

export function keyAndValue(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at > 0) return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
  throw new InvalidArgumentError('Write it as key=value.');
}

export function lineEnding(text: string): LineEnding {
  if (/^(cr)?lf$/i.test(text)) return text.length === 2 ? '\n' : '\r\n';
  throw new InvalidArgumentError('Give lf or crlf.');
}

export function encodingName(text: string): string {
  try {
    encode('', text);
    return text;
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}

export function suffix(text: string): string {
  if (/^(?!--?[a-z]$|--[a-z-]+$)[^/\\]+$/.test(text)) return text;
  throw new InvalidArgumentError("Give what to add to each file's name, such as .bak.");
}

export function folder(text: string): string {
  if (text !== '' && statSync(text, { throwIfNoEntry: false })?.isDirectory() !== false) return text;
  throw new InvalidArgumentError('It is not a folder. To use the usual folder, put --state-folder last.');
}
