import { execFile } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { builtEntry, temporaryFolder } from '../../support/index.js';

export const engines = ['isolated-vm', 'quickjs'] as const;

/** Each way to run a macro: its name, and the options that choose it. */
export const setups = [
  ['in a process', { engine: 'isolated-vm' }],
  ['inline', { engine: 'isolated-vm', isolation: 'inline' }],
  ['on QuickJS', { engine: 'quickjs' }],
] as const;

/** The value of a macro that must succeed. */
export function valueOf(result) {
  expect(result.error).toBeUndefined();
  expect(result.ok).toBe(true);
  return result.value;
}

/** All that a failed macro must leave as it was. */
export function stateOf(buffer) {
  return {
    text: buffer.GetText(),
    position: buffer.GetModificationPosition(),
    selection: buffer.GetSelectionBoundaries(),
    tree: buffer.GetUndoTree(),
    edited: buffer.IsBufferMarkedAsEdited(),
  };
}

export const importLine = `import { createBuffer } from ${JSON.stringify(builtEntry)};`;

export function writeProgram(source, name = 'host.mjs', folder = temporaryFolder()) {
  writeFileSync(join(folder, name), source);
  return join(folder, name);
}

/** Runs node until it exits by itself, and gives what it printed. */
export function node(args, options = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    execFile(process.execPath, args, { timeout: 60_000, ...options }, (error, stdout, stderr) =>
      error || stderr ? reject(error ?? new Error(String(stderr))) : resolve(String(stdout).trim()),
    );
  });
}

function statusOf(pid) {
  try {
    const [state, parent] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ');
    return { alive: state !== 'Z', parent: Number(parent) };
  } catch {
    return { alive: false };
  }
}

export const isAlive = (pid) => statusOf(pid).alive;

/** The sandbox processes that a process has started. Linux only. */
export function sandboxesOf(parent) {
  return readdirSync('/proc')
    .map(Number)
    .filter((pid) => statusOf(pid).parent === parent && isAlive(pid))
    .filter((pid) => readFileSync(`/proc/${pid}/cmdline`, 'utf8').startsWith('vipbuf-sandbox'));
}

/**
 * Runs a macro that calls `buffer.Begun()` just before the code under test. On a busy machine its time may be up
 * before that, which would prove nothing, so it is then run again with twice the time.
 */
export function doUntilBegun(buffer, code, options, onBegun?) {
  let [begun, { timeoutMs }] = [false, options];
  buffer.ExpandWith('Begun', () => void ((begun = true), onBegun?.(timeoutMs)));
  for (; ; timeoutMs *= 2) {
    const result = buffer.Do(code, { ...options, timeoutMs });
    if (begun) return result;
    expect([result.error?.code, timeoutMs < 10_000]).toEqual(['TIMEOUT', true]);
  }
}
