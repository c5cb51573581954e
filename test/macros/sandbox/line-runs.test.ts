// A macro's calls of SetLineText on neighbouring lines are made as one change of the tree. Nothing may show it.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { createBuffer, openFile } from 'vipbuf';
import { afterEach, expect, test, vi } from 'vitest';
import { Rope } from '../../../src/buffer/rope/rope.js';
import { tuning } from '../../../src/macros/sandbox/mirror/leases.js';
import { temporaryFolder } from '../../support/index.js';
import { valueOf } from './support.js';

const USUAL = { ...tuning };
afterEach(() => {
  Object.assign(tuning, USUAL);
  vi.restoreAllMocks();
});

const LINES = 150;
const line = fc.nat(LINES - 1);
const words = fc.string({ unit: fc.constantFrom('a', 'a', 'b', ' ', '😀', '😁', '🨀'), maxLength: 6 });
const CHANGES = [
  'i + text',
  'text + "a"',
  '[...text].reverse().join("")',
  'text.replace("😀", "😁").replace("🨀", "😀")',
  'text.replaceAll("a", "")',
  'i % 50 ? text + text : "two\\nlines"',
  'i % 60 ? "b" : "long".repeat(300)',
];
const SET_UPS = {
  cursor: (buffer, at) => buffer.SetModificationPosition(at, 0),
  lastLine: (buffer) => buffer.SetModificationPosition(LINES - 1, 0),
  pastTheEnd: (buffer) => buffer.SetModificationPosition(LINES - 1, 40),
  selection: (buffer, at) => buffer.SetSelectionBoundaries(0, 0, at, 0),
  marker: (buffer, at) => buffer.AddMarker(at, 1),
  attribute: (buffer, at) => buffer.SetLineAttribute(at, 'seen', true),
  range: (buffer, at) => buffer.AddRange(1, buffer.GetOffset(at, 1) + 1),
};

test('runs of SetLineText give the same text, bytes, events, anchors and undo steps as single calls', () => {
  const path = join(temporaryFolder(), 'lines.txt');
  const property = fc.property(
    fc.record({
      lines: fc.array(words, { minLength: LINES, maxLength: LINES }),
      kind: fc.constantFrom('memory', 'memory', 'lazy', 'mixed endings'),
      change: fc.constantFrom(...CHANGES),
      first: fc.nat(20),
      step: fc.constantFrom(1, 1, 2, 5),
      undos: fc.nat(30),
      grouped: fc.constantFrom(false, false, true),
      setUps: fc.array(fc.tuple(fc.constantFrom(...Object.keys(SET_UPS)), line), { maxLength: 2 }),
    }),
    ({ lines, kind, change, first, step, undos, grouped, setUps }) => {
      const code = `${grouped ? 'buffer.BeginUndoGroup();' : ''}
        for (let i = ${first}; i < ${LINES - 3}; i += ${step}) {
          const text = buffer.GetLineText(i);
          buffer.SetLineText(i, ${change});
        }
        ${grouped ? 'buffer.EndUndoGroup();' : ''}
        const seen = [buffer.GetText(), buffer.GetModificationPosition()];
        for (let i = 0; i < ${undos}; i++) seen.push(buffer.Undo(), buffer.GetModificationPosition());
        return seen;`;
      const [single, together] = [Infinity, 0].map((callsBeforeMirror) => {
        tuning.callsBeforeMirror = callsBeforeMirror;
        const ending = (at) => (kind === 'mixed endings' && at % 7 === 0 ? '\r\n' : '\n');
        const text = lines.map((each, at) => each + ending(at)).join('');
        writeFileSync(path, text);
        const buffer =
          kind === 'memory' ? createBuffer({ text }) : openFile(path, { lazyAbove: 0, journal: false });
        const anchors = setUps.map(([name, at]) => SET_UPS[name](buffer, at));
        const seen = [];
        buffer.hooks.afterChange.tap('test', ({ changes }) => seen.push(JSON.stringify(changes)));
        const note = () =>
          seen.push(
            kind === 'memory' ? buffer.GetText() : Buffer.concat([...buffer.Bytes()]).toString(),
            buffer.GetSelections(),
            buffer.GetLinesWithAttribute('seen'),
            anchors.map((anchor) => [anchor?.position, anchor?.from, anchor?.to]),
          );
        for (const act of [() => valueOf(buffer.Do(code)), () => buffer.Undo(), () => buffer.Redo()]) {
          seen.push(act());
          note();
        }
        buffer.Close?.();
        return seen;
      });
      expect(together).toEqual(single);
    },
  );
  fc.assert(property, { numRuns: Number(process.env.RUNS ?? 80) });
}, 3_600_000);

const SET_EACH = 'for (let i = 0; i < 20000; i++) buffer.SetLineText(i, i + buffer.GetLineText(i));';
const TEXT = 'a line\n'.repeat(20_000);

test('the tree is changed once for many lines, and all is rolled back if the macro fails', () => {
  const buffer = createBuffer({ text: TEXT });
  const replace = vi.spyOn(Rope.prototype, 'replace');
  valueOf(buffer.Do(SET_EACH));
  expect(replace.mock.calls.length).toBeLessThan(200);
  replace.mockRestore();
  buffer.Undo();
  expect(buffer.Do(`${SET_EACH} throw 1`).ok).toBe(false);
  expect(buffer).toHaveText(TEXT);
});

test('hostMemoryMb stops a run where it stops single calls', () => {
  const code = SET_EACH.replace('i++', 'i++ % 100 || console.log(i)');
  const [single, together] = [Infinity, 0].map((callsBeforeMirror) => {
    tuning.callsBeforeMirror = callsBeforeMirror;
    return createBuffer({ text: TEXT }).Do(code, { hostMemoryMb: 0.5 });
  });
  expect(single.error.code).toBe('MACRO_MEMORY');
  expect(together).toEqual(single);
});

test('MapLines in a macro keeps markers as it does on the host, even if a result has a line break', () => {
  const code = 'return buffer.MapLines((text, line) => (line === 0 ? `${text}\\nnew` : `${text}!`))';
  const [direct, sandboxed] = [0, 1].map(() => createBuffer({ text: 'one\ntwo\nthree' }));
  const handles = [direct, sandboxed].map((buffer) => buffer.GetLine(2));
  expect(sandboxed.Do(code).value).toBe(new Function('buffer', code)(direct));
  expect(sandboxed.GetText()).toBe('one\nnew\ntwo!\nthree!');
  expect(handles.map(({ number }) => number)).toEqual([3, 3]);
});
