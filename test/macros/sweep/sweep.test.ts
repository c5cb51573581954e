// Work that a macro orders on the host must end within the macro's limits, whatever the arguments.
// A new command joins through its sample call.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { serialize } from 'node:v8';
import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { builtEntry, root, temporaryFolder } from '../../support/index.js';
import { sampleCalls } from '../../support/sample-calls.js';

const functionMark = '<function>';
const marked = (args) => args.map((each) => (typeof each === 'function' ? functionMark : each));

/** Options that send the same arguments down other paths. */
const MORE_CALLS = [
  ['ReplaceAll', 'o', '$&', { wildcard: true, escapes: true }],
  ['ReplaceAll', 'o', 'x', { escapes: true, preserveCase: true, wholeWord: true }],
  ['ReplaceAll', '(?:)', "$`$'", { regex: true }],
  ['FindOccurrence', 'é', { normalize: true, backward: true, wrap: true }],
  ['FindOccurrence', /"[^"]*"/, { normalize: true, wholeWord: true, backward: true }],
  ['SortLines', { natural: true }],
  ['InsertSnippet', '\n\t$TM_SELECTED_TEXT'],
].map(([name, ...args]) => ({ name, prepare: [], args }));

/** A sample call as data, with the calls that prepare for it. */
function sampleOf(name) {
  const buffer = createBuffer({ text: 'one (two)\n\tthree 😀\n\n' });
  const prepare = [];
  const { args, prepare: run } = sampleCalls[name];
  const spy =
    (step) =>
    (...given) => (prepare.push([step, ...marked(given)]), buffer[step](...given));
  run?.(new Proxy({}, { get: (_, step) => spy(step) }));
  return { name, prepare, args: marked(typeof args === 'function' ? args(buffer) : args) };
}

/** Runs all cases. When one kills the host or never ends, a new host goes on after it. */
function sweep(samples, kind) {
  const input = join(temporaryFolder(), 'input');
  const flags = [`--max-old-space-size=${kind === 'time' ? 512 : 160}`, '--no-node-snapshot'];
  const results = [];
  for (let first = 0; ;) {
    writeFileSync(input, serialize({ entry: builtEntry, samples, first, functionMark, kind }));
    const host = spawnSync(process.execPath, [...flags, join(root, 'test/macros/sweep/host.mjs'), input], {
      encoding: 'utf8',
      maxBuffer: 2 ** 26,
    });
    const records = host.stdout
      .split('\n')
      .slice(0, -1)
      .map((line) => JSON.parse(line));
    expect(records.length, host.stderr).toBeGreaterThan(0);
    results.push(...records.filter(({ outcome }) => outcome));
    const last = records.at(-1);
    if (last.outcome) return results;
    results.push({ ...last, outcome: /timed out/.test(host.stderr) ? 'never ended' : 'killed the host' });
    first = last.index;
  }
}

function expectNoFault(kind, some, outcomes) {
  const only = new RegExp(process.env.VIPBUF_SWEEP ?? some);
  const names = [...createBuffer().GetCommands().values()]
    .filter(({ name, hostOnly }) => !hostOnly && only.test(name))
    .map(({ name }) => name);
  const results = sweep([...names.map(sampleOf), ...MORE_CALLS.filter(({ name }) => only.test(name))], kind);
  if (process.env.VIPBUF_SWEEP_LOG) writeFileSync(process.env.VIPBUF_SWEEP_LOG, JSON.stringify(results));
  const faults = results.filter(({ outcome }) => !/^(finished|[A-Z_]+)$/.test(outcome));
  expect(faults.map(({ name, label, outcome }) => `${name}, ${label}: ${outcome}`)).toEqual([]);
  expect([...new Set(results.map(({ name }) => name))]).toEqual(names);
  expect(results.map(({ outcome }) => outcome)).toEqual(expect.arrayContaining(outcomes));
}

test('no command or query takes a macro past its limits', { timeout: 600_000 }, () => {
  expectNoFault('time', '', ['finished', 'TIMEOUT', 'TOO_LARGE']);
});

// All commands take minutes, so by default it tries a few that once exhausted the heap.
test("no command or query exhausts the host's heap for a macro", { timeout: 1_200_000 }, () => {
  const some =
    process.env.VIPBUF_ALL_ROUNDS === '1' ? '' : '^(Paste|GetText|GetTextAsArray|InsertConstruct)$';
  expectNoFault('memory', some, ['finished', 'MACRO_MEMORY']);
});
