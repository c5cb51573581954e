import fc from 'fast-check';
import { createBuffer, definePlugin } from 'vipbuf';
import { describe, expect, test } from 'vitest';
import { codeOf, rounds } from '../../support/index.js';
import { setups, valueOf } from './support.js';

describe.each(setups)('values %s', (_, setup) => {
  const run = (code, options = {}, buffer = createBuffer({ text: 'one\ntwo\nthree' })) =>
    buffer.Do(code, { ...setup, timeoutMs: 60_000, ...options });

  test('data crosses both ways unchanged', () => {
    const buffer = createBuffer().ExpandWith('Echo', (_, value) => value);
    const check = (args) => expect(valueOf(run('return buffer.Echo(args)', { args }, buffer))).toEqual(args);
    check([undefined, null, NaN, -0, -Infinity, -(10n ** 30n), /a\/b/giu, '\ud800', '\0é', new Date(5)]);
    check([Array(9).fill(''), [...'abcdefgh', 'x\ny'], [...'abcdefgh', 1], [-0, 1, 2, 3, 4, 5, 6, 7]]);
    check([[3, 4, 5, 6, 7, 8, 9, 10], new Map([[[1], [2]]]), 'é'.repeat(3e6), '語'.repeat(3e6)]);
    expect(valueOf(run('return args.name', { args: Object.assign([1], { name: 2 }) }))).toBe(2);
    const values = fc.anything({ withBigInt: true, withMap: true, withSet: true, stringUnit: 'binary' });
    fc.assert(
      fc.property(fc.array(values), (args) => void check(args)),
      { seed: 1, numRuns: rounds(100) },
    );
  });

  test('what cannot cross is refused by name', () => {
    expect(run('return () => 1').error.message).toMatch(/function/);
    expect(run('return Symbol()').error.message).toMatch(/symbol/);
    expect(run('const a = []; a.push(a); return a').error.message).toMatch(/holds itself/);
    const buffer = createBuffer();
    for (const value of [() => {}, buffer.hooks, createBuffer(), Promise.resolve()]) {
      buffer.SetLineAttribute(0, 'a', value);
      expect(run('buffer.GetLineAttribute(0, "a")', {}, buffer).error.code).toBe('INVALID_ARGUMENT');
    }
  });

  test("the host's values are copies", () => {
    const buffer = createBuffer();
    const value = { list: [1] };
    buffer.SetLineAttribute(0, 'a', value);
    valueOf(run('buffer.GetLineAttribute(0, "a").list.push(2); args.list.push(3)', { args: value }, buffer));
    expect(value).toEqual({ list: [1] });
    expect(valueOf(run('return args', { args: { toJSON: () => ({ version: 1 }) } }))).toEqual({ version: 1 });
  });

  test('a "__proto__" key is only a key, and a getter only a value', () => {
    const value = valueOf(run(`return [JSON.parse('{"__proto__": {"bent": 1}}'), { get a() { return 2 } }]`));
    expect(Object.getPrototypeOf(value[0])).toBe(Object.prototype);
    expect(Object.keys(value[0])).toEqual(['__proto__']);
    expect(Object.getOwnPropertyDescriptor(value[1], 'a').value).toBe(2);
  });

  test('a macro has nothing of Node, the host, or the macro before it', () => {
    run('globalThis.left = 1; Object.prototype.left = 1; buffer.Insert = null; /(left)/.test("left")');
    const code = `return [
      globalThis.left, {}.left, RegExp.$1 === 'left' || undefined,
      ...['process', 'require', 'fetch', 'setTimeout', 'WebAssembly', 'Atomics', 'ivm'].map((name) => globalThis[name]),
      ...['hooks', 'Do', 'DoAsync', 'Save', 'ExpandWith', 'LoadAndExpandWith', 'SetReadOnly', 'PrintError'].map((name) => buffer[name]),
      buffer.Insert.constructor('return globalThis.process')(),
      buffer.GetLine(0).constructor.constructor('return globalThis.process')(),
    ].filter((each) => each !== undefined)`;
    expect(valueOf(run(code))).toEqual([]);
    expect(run('await import("node:fs")').ok).toBe(false);
  });

  test('the host checks each name itself, whatever the macro does to its own side', () => {
    // The encoder looks at each object in a request, which lets this macro rewrite the requests of a handle.
    const code = `const line = buffer.GetLine(0), { get } = Map.prototype;
      Map.prototype.get = function (key) { return key === line ? ['LineHandle', args] : get.call(this, key) };
      return line.set('x') && 'set'`;
    expect(valueOf(run(code, { args: 1 }))).toBe('set');
    for (const args of [0, 2, -1, '__proto__', [1]])
      expect(run(code, { args }).error.code).toBe('INVALID_ARGUMENT');

    const buffer = createBuffer().ExpandWith('Extra', () => 1);
    buffer.ExpandWith('Withdraw', (self) => self.UnloadPlugin('Extra'));
    const { error } = run('buffer.Withdraw(); buffer.Extra()', {}, buffer);
    expect(error).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringContaining('"Extra"') });
  });

  test('line handles and markers follow the text', () => {
    const code = `const line = buffer.GetLine(1), marker = buffer.AddMarker(1, 1);
      buffer.Insert('zero\\n');
      line.setInfo({ a: 1 }).select();
      const seen = [line.number, line.text, line.next().text, line.next().next(), line.previous().next() === line];
      seen.push(line.getInfo(), marker.position, buffer.GetSelectionText(), line.set('2').text);
      marker.remove();
      buffer.DeleteLine(2);
      return [...seen, line.exists, marker.position]`;
    expect(valueOf(run(code))).toEqual([
      2,
      'two',
      'three',
      undefined,
      true,
      { a: 1 },
      [2, 1],
      'two',
      '2',
      false,
      undefined,
    ]);
    expect(valueOf(run('return buffer.GetLine(2)')).text).toBe('three');
  });

  test('functions call back in, and a throw keeps its identity', () => {
    const buffer = createBuffer();
    const code = `const mine = { mine: true };
      const result = buffer.UndoGroup(() => buffer.UndoGroup(() => (buffer.Insert('a'), 4)));
      try { buffer.UndoGroup(() => { buffer.Insert('b'); throw mine }) } catch (e) { return [result, e === mine] }`;
    expect(valueOf(run(code, {}, buffer))).toEqual([4, true]);
    expect(buffer).toHaveText('a');
    expect(run('(function f() { buffer.UndoGroup(f) })()').error.code).toBe('TOO_LARGE');
    expect(run('buffer.UndoGroup(async () => {})').error.code).toBe('INVALID_ARGUMENT');
  });

  test('a function is dead once its macro has ended', () => {
    const buffer = createBuffer();
    valueOf(run('buffer.SetLineAttribute(0, "f", () => buffer.Insert("late"))', {}, buffer));
    expect(codeOf(buffer.GetLineAttribute(0, 'f'))).toBe('INVALID_STATE');
  });

  test('iterators are read ahead in batches, and closed', () => {
    const log = { made: 0, closed: 0 };
    const numbers = definePlugin({
      name: 'numbers',
      queries: {
        *Numbers(_, failAt) {
          try {
            for (let n = 0; n !== failAt; n++) yield (log.made++, n);
            throw new Error('ran out');
          } finally {
            log.closed++;
          }
        },
      },
    });
    const buffer = createBuffer({ text: 'x\n'.repeat(20_000), plugins: [numbers] });
    expect(valueOf(run('return [...buffer.Lines()].length', {}, buffer))).toBe(20_001);
    expect(valueOf(run('return buffer.Lines(0, 2)', {}, buffer))).toEqual(['x', 'x']);
    valueOf(run('for (const n of buffer.Numbers()) break; buffer.Numbers().next()', {}, buffer));
    expect(log).toEqual({ made: 32, closed: 2 });
    const code =
      'const seen = []; try { for (const n of buffer.Numbers(2)) seen.push(n) } catch (e) { return [seen, e.message] }';
    expect(valueOf(run(code, {}, buffer))).toEqual([[0, 1], 'ran out']);
  });

  test('a function takes calls in batches, and fetches the shared text only if it can see it', () => {
    let reads = 0;
    const shared = {
      get text() {
        return (reads++, 'whole');
      },
    };
    const lists = [
      ['a', 0, undefined],
      ['b', 1, undefined],
    ];
    const buffer = createBuffer().ExpandWith('Twice', (_, f) => [
      ...f.batch(lists, shared),
      ...f.batch(lists, shared),
    ]);
    expect(valueOf(run('return buffer.Twice((m, at) => [...m] + at)', {}, buffer))).toEqual([
      'a0',
      'b1',
      'a0',
      'b1',
    ]);
    expect(reads).toBe(0);
    for (const f of ['(m, at, text) => text', '(...all) => all[2]', 'function () { return arguments[2] }']) {
      expect(valueOf(run(`return buffer.Twice(${f})`, {}, buffer))).toEqual(Array(4).fill('whole'));
    }
    expect(reads).toBe(3);
  });

  test('console shows anything', () => {
    const code = `const a = { f() {} }; a.a = a;
      console.log(a, Symbol('s'), new TypeError('t'), buffer.GetLine(0), new Set([1]), undefined); console.log()`;
    expect(run(code).output).toBe(
      "{ f: '[Function f]', a: '[Circular]' } Symbol(s) TypeError: t [LineHandle] Set(1) { 1 } undefined\n\n",
    );
  });
});
