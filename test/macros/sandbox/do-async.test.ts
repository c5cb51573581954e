import { createBuffer } from 'vipbuf';
import { expect, test } from 'vitest';
import { codeOf } from '../../support/index.js';
import { engines, stateOf, valueOf } from './support.js';

/** A buffer whose macro can tell the test that it is running. */
function signalling(text = '') {
  let tell;
  const running = new Promise((resolve) => (tell = resolve));
  return { running, buffer: createBuffer({ text }).ExpandWith('Tell', () => void tell()) };
}

test.each(engines)('on %s, it gives the result of Do, as one undo step', async (engine) => {
  const buffer = createBuffer({ text: '!' });
  const code = 'buffer.Insert(args); buffer.UndoGroup(() => buffer.Insert("b")); console.log(1); return 2';
  const args = 'a'.repeat(2e6);
  expect(await buffer.DoAsync(code, { args, engine })).toEqual({ ok: true, value: 2, output: '1\n' });
  expect(buffer.GetText() === `${args}b!`).toBe(true);
  buffer.Undo();
  expect(buffer).toHaveText('!');
});

test.each(engines)(
  'on %s, while it spins the loop turns, queries work, edits are BUSY, and other buffers run macros',
  async (engine) => {
    const { buffer, running } = signalling('x');
    const before = stateOf(buffer);
    const controller = new AbortController();
    const options = { engine, signal: controller.signal, timeoutMs: Infinity };
    const result = buffer.DoAsync('buffer.Insert("a"); buffer.Tell(); for (;;);', options);
    expect(codeOf(() => buffer.Insert('early'))).toBe('BUSY');
    await running;
    await new Promise((resolve) => setImmediate(resolve));
    expect(buffer).toHaveText('ax');
    expect(codeOf(() => buffer.Insert('b'))).toBe('BUSY');
    expect(buffer.Do('').error.code).toBe('BUSY');
    expect((await buffer.DoAsync('')).error.code).toBe('BUSY');
    expect(valueOf(createBuffer().Do('return 1'))).toBe(1);
    controller.abort('enough');
    expect((await result).error).toMatchObject({ code: 'ABORTED', cause: 'enough' });
    expect(stateOf(buffer)).toEqual(before);
    expect(valueOf(await buffer.DoAsync('return 3'))).toBe(3);
  },
);

// On Node 24, the pipe holds less than a page of such text.
test.each(engines)('on %s, a macro that stops reading lines and spins can be aborted', async (engine) => {
  const { buffer, running } = signalling('строка с текстом\n'.repeat(60_000));
  const controller = new AbortController();
  void running.then(() => setTimeout(() => controller.abort(), 300));
  const code = `const read = () => { for (let i = 0; i < 12000; i++) buffer.GetLineText(i) };
    read(); buffer.Tell(); read(); for (;;);`;
  const { error } = await buffer.DoAsync(code, { engine, signal: controller.signal, timeoutMs: 20_000 });
  expect(error.code).toBe('ABORTED');
});

test('a loop of calls leaves the event loop free too', async () => {
  const { buffer, running } = signalling();
  const controller = new AbortController();
  void running.then(() => setTimeout(() => controller.abort(), 5));
  const { error } = await buffer.DoAsync('for (;;) buffer.Tell()', {
    signal: controller.signal,
    timeoutMs: Infinity,
  });
  expect(error.code).toBe('ABORTED');
});

test.each([
  ['new Array(1e8).fill(1.5)', { memoryMb: 16, timeoutMs: 60_000 }, 'MACRO_MEMORY'],
  ['buffer.DeleteLine(9)', {}, 'OUT_OF_RANGE'],
  ['', { signal: AbortSignal.abort() }, 'ABORTED'],
  ['', { signal: true }, 'INVALID_ARGUMENT'],
  ['new Array(1e8).fill(1.5)', { memoryMb: 16, timeoutMs: 60_000, engine: 'quickjs' }, 'MACRO_MEMORY'],
])('%s with %j resolves to %s and leaves no trace', async (code, options, expected) => {
  const buffer = createBuffer({ text: 'x' });
  expect((await buffer.DoAsync(`buffer.Insert('a'); ${code}`, options)).error.code).toBe(expected);
  buffer.Insert('b');
  expect(buffer).toHaveText('bx');
});

test.each([
  ['buffer.Begun(); for (;;);', {}],
  ['buffer.UndoGroup(() => { buffer.Begun(); for (;;); })', {}],
  ['buffer.Begun(); for (;;);', { engine: 'quickjs' }],
])('%s with %j resolves to TIMEOUT and leaves no trace', async (code, options) => {
  let begun = false;
  const buffer = createBuffer({ text: 'x' }).ExpandWith('Begun', () => void (begun = true));
  // On a busy machine the time may be up before the loop.
  for (let timeoutMs = 100; !begun; timeoutMs *= 2) {
    const { error } = await buffer.DoAsync(`buffer.Insert('a'); ${code}`, { ...options, timeoutMs });
    expect(error.code).toBe('TIMEOUT');
  }
  buffer.Insert('b');
  expect(buffer).toHaveText('bx');
});

test('more macros than run at once wait their turn, and can be aborted there', async () => {
  const controller = new AbortController();
  const results = Array.from({ length: 12 }, (_, args) =>
    createBuffer().DoAsync('return args', { args, signal: args === 9 ? controller.signal : undefined }),
  );
  controller.abort();
  const values = (await Promise.all(results)).map(({ value, error }) => value ?? error.code);
  expect(values).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8, 'ABORTED', 10, 11]);
});

test('it cannot start inside a command', async () => {
  const buffer = createBuffer();
  const [result] = buffer.UndoGroup(() => [buffer.DoAsync('')]);
  expect((await result).error.code).toBe('INVALID_STATE');
});

test('a busy event loop at the start does not count against the macro', async () => {
  valueOf(await createBuffer().DoAsync(''));
  const timeoutMs = 1500;
  const result = createBuffer().DoAsync('return 1', { timeoutMs });
  await new Promise((resolve) => process.nextTick(resolve));
  // The event loop is blocked for longer than the macro may run.
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, timeoutMs + 100);
  expect(valueOf(await result)).toBe(1);
});
