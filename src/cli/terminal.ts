// All that the command says goes through here, since a file's name or a macro's output may hold escape sequences.
import { fstatSync, writeSync } from 'node:fs';
import { withAdviceForTheCommand } from './advice.js';

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;

export const CLEAR_LINE = '\r\x1b[K';

const RETRY_MS = 1;
const neverWoken = new Int32Array(new SharedArrayBuffer(4));

/** Shows control characters, and those that reorder text, as escapes. Tabs stay. */
export function printable(text: string): string {
  return text.replace(/(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (character) => {
    const code = character.charCodeAt(0).toString(16);
    return code.length > 2 ? `\\u${code}` : `\\x${code.padStart(2, '0')}`;
  });
}

/** Blocks until it is all written, so a slow reader holds the work back. */
export function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      // Windows has other names for a pipe that its reader has closed.
      if (/^(EOF|ECONNRESET)$/.test(codeOf(error) ?? '')) Object.assign(error as Error, { code: 'EPIPE' });
      // Another process that shares the pipe may have made it non-blocking.
      if (codeOf(error) !== 'EAGAIN') throw error;
      Atomics.wait(neverWoken, 0, 0, RETRY_MS);
    }
  }
}

/** Writes to standard error. If that is closed there is nobody to tell, and the work goes on. */
export function say(text: string): void {
  try {
    writeAll(STDERR, Buffer.from(text));
  } catch {
    return;
  }
}

export function codeOf(error: unknown): string | undefined {
  return (error as { code?: string } | undefined)?.code;
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** One line for standard error. */
export function notice(message: string): string {
  return `vipbuf: ${printable(withAdviceForTheCommand(message))}\n`;
}

/** The cause alone, out of a message of Node's such as "ENOENT: no such file or directory, open 'a'". */
export function reasonOf(error: unknown): string {
  const message = messageOf(error);
  return /^E[A-Z]+: (.+?), \w+/.exec(message)?.[1] ?? message;
}

export function isTerminal(descriptor: number): boolean {
  // node:tty takes a tenth of a small job's time to load, and a pipe or a file is no terminal.
  if (process.platform !== 'win32' && !fstatSync(descriptor).isCharacterDevice()) return false;
  return process.getBuiltinModule('node:tty').isatty(descriptor);
}

/** `exact` is for `git apply`. The others are for a terminal, and show control characters as escapes. */
export type PatchStyle = 'exact' | 'plain' | 'coloured';

export function patchStyle(): PatchStyle {
  if (!isTerminal(STDOUT)) return 'exact';
  return process.env.NO_COLOR || process.env.TERM === 'dumb' ? 'plain' : 'coloured';
}
