import { isUtf8 } from 'node:buffer';
import { realpathSync, statSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import { printable } from '../terminal.js';
import type { PatchStyle } from '../terminal.js';
import { compareLines } from './compare.js';
import type { DiffListener } from './compare.js';
import { linesOf } from './line-queue.js';
import { Spool } from './spool.js';

type Write = (bytes: Uint8Array) => void;

const CONTEXT_LINES = 3;
const COLOURS = { name: 1, '@': 36, '-': 31, '+': 32, ' ': 0 };

/** Writes a unified diff of two streams of bytes, in time and memory that are linear and bounded. */
export function writePatch(
  path: string,
  oldBytes: Iterable<Uint8Array>,
  newBytes: Iterable<Uint8Array>,
  style: PatchStyle,
  write: Write,
): void {
  const writer = new PatchWriter(nameInPatch(path), style, write);
  compareLines(linesOf(oldBytes), linesOf(newBytes), writer);
  writer.endHunk();
}

/** git applies a patch only to a path below its folder, and not through a symbolic link. */
function nameInPatch(path: string): string {
  if (path === '-' || !statSync(path).isFile()) return 'stdin';
  const real = realpathSync(path);
  const below = relative('', real);
  const isOutside = below.startsWith(`..${sep}`) || isAbsolute(below);
  return (isOutside ? real.replace(/^\//, '') : below).replaceAll(sep, '/');
}

/** A name as git writes it: quoted if it is odd, and ended by a tab if it has a space. */
function headerName(name: string): string {
  const bytes = Buffer.from(name).toString('latin1');
  const escape = (byte: string): string => `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`;
  const isOdd = printable(name) !== name || /["\\\t]| $/.test(name);
  if (isOdd) return `"${bytes.replace(/[^ -~]|["\\]/g, escape)}"`;
  return name.includes(' ') ? `${bytes}\t` : bytes;
}

const rangeOf = (before: number, count: number): string =>
  count === 1 ? `${before + 1}` : `${before + Math.min(count, 1)},${count}`;

class PatchWriter implements DiffListener {
  private readonly body = new Spool();
  /** The unchanged lines since the last change, or the last few of them outside a hunk. */
  private context: string[] = [];
  /** The lines of each side that come before `context`, and before the open hunk. */
  private readonly passed = { old: 0, new: 0 };
  private hunkStart: { old: number; new: number } | undefined;
  private hasHeader: boolean = false;

  constructor(
    private readonly name: string,
    private readonly style: PatchStyle,
    private readonly write: Write,
  ) {}

  kept(line: string): void {
    this.context.push(line);
    if (this.context.length > 2 * CONTEXT_LINES) this.endHunk();
    while (!this.hunkStart && this.context.length > CONTEXT_LINES) {
      this.context.shift();
      this.passed.old++;
      this.passed.new++;
    }
  }

  changed(removed: readonly string[], added: readonly string[]): void {
    this.hunkStart ??= { ...this.passed };
    this.add(' ', this.context.splice(0));
    this.add('-', removed);
    this.add('+', added);
  }

  endHunk(): void {
    const { hunkStart, passed, name } = this;
    if (!hunkStart) return;
    this.add(' ', this.context.splice(0, CONTEXT_LINES));
    const [before, after] = (['old', 'new'] as const).map((side) =>
      rangeOf(hunkStart[side], passed[side] - hunkStart[side]),
    );
    const names = this.hasHeader
      ? []
      : [`--- ${headerName(`a/${name}`)}\n`, `+++ ${headerName(`b/${name}`)}\n`];
    const header = names.map((line) => this.styled('name', line)).join('');
    this.write(Buffer.from(header + this.styled('@', `@@ -${before} +${after} @@\n`), 'latin1'));
    this.body.drain(this.write);
    this.hasHeader = true;
    this.hunkStart = undefined;
  }

  private add(sign: ' ' | '-' | '+', lines: readonly string[]): void {
    if (sign !== '+') this.passed.old += lines.length;
    if (sign !== '-') this.passed.new += lines.length;
    for (const line of lines) {
      if (line.endsWith('\n')) this.body.add(this.styled(sign, sign + line));
      else this.body.add(`${this.styled(sign, `${sign}${line}\n`)}\\ No newline at end of file\n`);
    }
  }

  private styled(kind: keyof typeof COLOURS, line: string): string {
    if (this.style === 'exact') return line;
    const bytes = Buffer.from(line.replace(/\r?\n$/, ''), 'latin1');
    const shown = Buffer.from(printable(bytes.toString(isUtf8(bytes) ? 'utf8' : 'latin1'))).toString(
      'latin1',
    );
    return this.style === 'coloured' && kind !== ' '
      ? `\x1b[${COLOURS[kind]}m${shown}\x1b[0m\n`
      : `${shown}\n`;
  }
}
