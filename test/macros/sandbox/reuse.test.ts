import { createBuffer } from 'vipbuf';
import { describe, expect, test } from 'vitest';
import { createCodec } from '../../../src/macros/sandbox/codec.js';
import { guestScript } from '../../../src/macros/sandbox/guest-script.js';
import { DATA_PROPERTIES } from '../../../src/macros/sandbox/reuse/built-ins.js';
import { reuseKeyOf } from '../../../src/macros/sandbox/reuse/index.js';
import { leavesNoTrace } from '../../../src/macros/sandbox/reuse/traceless.js';
import { createRunner } from '../../../src/macros/sandbox/runner.js';
import { valueOf } from './support.js';

test.each([
  'buffer.MapLines((line) => line)',
  'buffer.MapLines((line, n) => `${String(n + 1).padStart(3)} ${line.replace(/[ \\t]+$/, "")}`)',
  'buffer.ReplaceAll(/(\\w+)/g, (word) => word[0].toUpperCase() + word.slice(1)); return args.count',
  'const seen = new Set(); buffer.FilterLines((line) => !seen.has(line) && seen.add(line))',
  'for (let i = 0; i < buffer.GetNumberOfLines(); i++) { const [a, b = ""] = buffer.GetLineText(i).split(","); buffer.SetLineText(i, b + a) }',
  'let n = 0; for (const { line } of buffer.FindAll("x")) n = Math.max(n, line); console.log(n)',
  'function twice(x) { return x + x } try { buffer.Insert(twice("a")) } catch ({ code }) { return { code } }',
])('%s is shown to leave no trace', (code) => expect(leavesNoTrace(code)).toBe(true));

/** Each could keep something for the next run, or see what the last one did. */
const TRACES = [
  'count = 1',
  'count++',
  '[count] = [1]',
  '({ a: count } = { a: 1 })',
  '({ ...count } = {})',
  'for (count of [1]);',
  'for (count in { a: 1 });',
  '{ let count } count = 1',
  '(() => { var count })(); count = 1',
  '((a = (count = 1)) => { var count })()',
  'try { throw 1 } catch (count) {} count = 1',
  'buffer = 1',
  'args.constructor.count = 1',
  'args.__proto__.count = 1',
  'const args = []; args.push.count = 1',
  '{ var args = [] } args.push.count = 1',
  '{ function args() {} } args.call.count = 1',
  '(function args() { args.call.count = 1 })()',
  '((args) => args.push)([]).count = 1',
  'try { throw [] } catch (args) { args.push.count = 1 }',
  'for (const args of [[]]) args.push.count = 1',
  '"".methodOfALaterRuntime.count = 1',
  '"".methodOfALaterRuntime()',
  'globalThis.count = 1',
  'this.count = 1',
  '(function () { return this })().count = 1',
  'Math.count = 1',
  'Math.max.count = 1',
  'const m = Math; m.count = 1',
  'console.trace.count = 1',
  'Object.values(console)',
  '"".trim.count = 1',
  '(""?.trim).count = 1',
  'const { trim } = ""; trim.count = 1',
  'const { "trim": t } = ""; t.count = 1',
  'const { ["trim"]: t } = ""; t.count = 1',
  '(({ push }) => push)([]).count = 1',
  '""["tr" + "im"].count = 1',
  'const key = "trim"; ""[key].count = 1',
  '""[`trim`].count = 1',
  '"".\\u0074rim.count = 1',
  '[].__proto__.count = 1',
  '({}).constructor.count = 1',
  '(() => {}).constructor("count = 1")()',
  '(() => {})["constructor"]("count = 1")()',
  '({}).__lookupGetter__("__proto__").count = 1',
  'Object.getPrototypeOf([]).count = 1',
  'Object.keys.call(0, {})',
  'Array.valueOf().count = 1',
  'valueOf().count = 1',
  '[1].forEach([].push, Math)',
  'buffer.Lines().next.count = 1',
  'new Map().get.count = 1',
  'delete [].at',
  'function f() { var arguments; return arguments.callee }',
  'function f() { return f.caller }',
  'eval("count = 1")',
  'Function("count = 1")()',
  'with ("") trim.count = 1',
  'class A extends Array { static a = super.count }',
  '({ m() { return super.toString } }).m().count = 1',
  '((parts) => parts)`kept`',
  'return RegExp.$1',
  'Symbol.for("count")',
  '(async () => {})()',
  'await 1',
  '0\n--> a\n',
  '}); count = 1; (function () {',
];

test.each(TRACES)('%s is not', (code) => expect(leavesNoTrace(code)).toBe(false));

test('a property that the host lacks is not taken to be missing in the sandbox', () => {
  const { anchor } = Object.getOwnPropertyDescriptors(String.prototype);
  delete String.prototype.anchor;
  try {
    expect(leavesNoTrace('"".anchor.count = 1')).toBe(false);
  } finally {
    Object.defineProperty(String.prototype, 'anchor', anchor);
  }
});

test("in the sandbox, no property that a macro may read gives it a prototype's object", () => {
  const code = `
    const iterators = [[].values(), new Map().keys(), new Set().keys(), ''.matchAll(/x/g), buffer.Lines()];
    const values = ['', 0, true, 0n, [], {}, /x/, new Map(), new Set(), new Date(), new TypeError(), function () {}];
    return args.filter((name) => [...values, ...iterators].some((value) => Object(value[name]) === value[name]));`;
  expect(valueOf(createBuffer().Do(code, { args: [...DATA_PROPERTIES, 'trim'] }))).toEqual(['trim']);
});

test('a macro gets a key only after many runs, and only with plain args', () => {
  const code = 'args.push.count = 1';
  const keys = Array.from({ length: 20 }, () => reuseKeyOf({ code, args: {} }));
  expect([keys[0], keys[19] > 0]).toEqual([0, true]);
  for (const args of [[], 'text', new Map(), { toJSON: () => [] }, { *[Symbol.iterator]() {} }])
    expect(reuseKeyOf({ code, args })).toBe(0);
  expect(reuseKeyOf({ code: `${code};`, args: {} })).toBe(0);
});

describe.each(['process', 'inline'])('with isolation %s', (isolation) => {
  const run = (code, args = {}) => valueOf(createBuffer({ text: 'a' }).Do(code, { isolation, args }));
  const often = (code) => Array.from({ length: 24 }, (_, at) => run(code, { number: at }));

  test('a macro that is run often still sees nothing of its earlier runs', () => {
    for (const code of [
      'globalThis.count = (globalThis.count ?? 0) + 1; return count',
      'return ("".trim.count = ("".trim.count ?? 0) + 1)',
      'var count; count = (count ?? 0) + 1; return count',
      'return (buffer.count = (buffer.count ?? 0) + 1)',
      'return (buffer.Insert.count = (buffer.Insert.count ?? 0) + buffer.GetLength())',
    ])
      expect(new Set(often(code))).toEqual(new Set([1]));
    expect(often('return args.number')).toEqual([...Array(24).keys()]);
  });

  test('a macro that keeps its context still prints, fails and is rolled back as before', () => {
    const code = 'console.log(args.at);\nbuffer.Insert("x");\nif (args.at % 5 === 4) buffer.DeleteLine(7)';
    for (let at = 0; at < 30; at++) {
      const buffer = createBuffer();
      const { output, error } = buffer.Do(code, { isolation, args: { at } });
      const rest = at % 5 === 4 ? ['', 'OUT_OF_RANGE', 3] : ['x', undefined, undefined];
      expect([output, buffer.GetText(), error?.code, error?.line]).toEqual([`${at}\n`, ...rest]);
    }
  });

  test('a macro that keeps its context still meets its time limit', () => {
    const code = 'while (args.number < 0);';
    often(code);
    const { error } = createBuffer().Do(code, { isolation, args: { number: -1 }, timeoutMs: 50 });
    expect(error.code).toBe('TIMEOUT');
  });

  test('no other macro gets a context that was kept', () => {
    often('return /(s.*)/.test("secret")');
    expect(run('return RegExp.$1')).not.toBe('secret');
  });
});

test('runs with one key share a context, and any other run gets a new one', async () => {
  const { default: ivm } = await import('isolated-vm');
  const runner = createRunner(ivm, guestScript(), createCodec, () => 'ru');
  // The runner takes a key on trust, so this can count the runs that a context has had.
  const code = 'return (globalThis.runs = (globalThis.runs ?? 0) + 1)';
  const runWith = (key) => {
    runner.prepare(16, key);
    return runner.run(`ma3;s${code.length};${code}ua0;`);
  };
  expect([0, 0, 7, 7, 7, 8, 0, 0].map(runWith)).toEqual([1, 1, 1, 2, 3, 1, 1, 1].map((runs) => `rd${runs};`));
  runner.stop();
});
