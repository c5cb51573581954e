import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createBuffer, definePlugin, VipbufError } from 'vipbuf';
import { codeOf } from '../../support/index.js';
import { stringSource } from '../../support/string-source.js';

const TRAP = `${'a'.repeat(40)}!`;

/** Makes every reading of the clock this much later than the last. */
function hurryClock(milliseconds) {
  let now = performance.now();
  const spy = vi.spyOn(performance, 'now').mockImplementation(() => (now += milliseconds));
  onTestFinished(() => spy.mockRestore());
}

describe('time', () => {
  test.each([/^(a+)+$/, /(?:a|a)*b/, /(?:a?){40}b/, /!(?<=b(a+)+!)/, /a*a*a*a*a*a*a*a*a*a*a*b/])(
    '%s runs away, is stopped, and the buffer works on',
    (pattern) => {
      const buffer = createBuffer({ text: TRAP });
      expect(codeOf(() => buffer.ReplaceAll(pattern, '', { timeoutMs: 100 }))).toBe('TIMEOUT');
      expect(buffer.ReplaceAll(/(a+)+!/, 'b')).toBe(1);
      expect(buffer).toHaveText('b');
    },
  );

  test('it is stopped by default too', () => {
    expect(codeOf(() => createBuffer({ text: TRAP }).FindOccurrence(/^(a+)+$/))).toBe('TIMEOUT');
  });

  test('the end of a window does not make a pattern run away', () => {
    const buffer = createBuffer({ text: `${'a'.repeat(1000)};`.repeat(200) });
    expect(buffer.CountOccurrences(/(a+)+;/)).toBe(200);
  });

  test('a pattern whose literal is absent is not tried all along a long line', () => {
    expect(createBuffer({ text: 'ab'.repeat(1_500_000) }).CountOccurrences('*c', { wildcard: true })).toBe(0);
  });

  test('a long search is cut short only by a timeoutMs', () => {
    const buffer = createBuffer({ text: 'ab cd\n'.repeat(50_000) });
    hurryClock(60_000);
    expect(buffer.CountOccurrences(/(\w+ ?)+$/)).toBe(50_000);
    expect(codeOf(() => buffer.CountOccurrences('ab', { timeoutMs: 300_000 }))).toBe('TIMEOUT');
  });

  test('the time between the steps of FindAll does not count', async () => {
    const matches = createBuffer({ text: 'a a a' }).FindAll('a', { timeoutMs: 1000 });
    const now = performance.now.bind(performance);
    let waited = 0;
    const spy = vi.spyOn(performance, 'now').mockImplementation(() => now() + waited);
    onTestFinished(() => spy.mockRestore());
    const next = () => ((waited += 5000), matches.next().done);
    expect([next(), next(), next(), next()]).toEqual([false, false, false, true]);
  });

  test("a budget's deadline binds a search, whatever its timeoutMs", () => {
    const limited = definePlugin({
      name: 'limited',
      methods: {
        Limited(_buffer, work) {
          const deadline = performance.now() + 100;
          const spend = () => {
            if (performance.now() > deadline) throw new VipbufError('MACRO_FAILED', 'Out of time.');
          };
          this.transaction(work, { budget: { deadline, spend } });
        },
      },
    });
    const buffer = createBuffer({ text: TRAP, plugins: [limited] });
    const work = () => buffer.FindOccurrence(/^(a+)+$/, { timeoutMs: Infinity });
    expect(codeOf(() => buffer.Limited(work))).toBe('MACRO_FAILED');
  });
});

test('a try that needs more text than the limit is refused, not answered wrongly', () => {
  const part = 'x'.repeat(2 ** 16);
  const chunk = { length: part.length, breaks: 0, read: () => part, isPlain: () => true };
  const buffer = createBuffer({ source: { chunk: (index) => (index < 1100 ? chunk : undefined) } });
  expect(codeOf(() => buffer.FindOccurrence(/x+/))).toBe('TOO_LARGE');
  expect(buffer.FindOccurrence(/x+?/).text).toBe('x');
});

describe('without blocking', () => {
  const text = 'one two\n'.repeat(30_000);

  test('the results are the same, with progress on the way and turns for other work', async () => {
    const buffer = createBuffer({ source: stringSource(`${text}end`, 4096) });
    hurryClock(4);
    const reports = [];
    let turned = false;
    setImmediate(() => (turned = true));
    expect(await buffer.CountOccurrencesAsync('two', { onProgress: (each) => reports.push(each) })).toBe(
      30_000,
    );
    expect(turned).toBe(true);
    const total = text.length + 3;
    expect(reports[0].done).toBeLessThan(total / 2);
    expect(reports.at(-1)).toEqual({ done: total, total, matches: 30_000 });
    expect(reports.map(({ done }) => done)).toEqual(reports.map(({ done }) => done).sort((a, b) => a - b));
    expect(await buffer.FindOccurrenceAsync('end')).toEqual(buffer.FindOccurrence('end'));
  });

  test('ReplaceAllAsync is one ReplaceAll to history and to a recorder', async () => {
    const buffer = createBuffer({ text });
    const commands = [];
    buffer.hooks.command.tap('test', ({ name, args }) => void commands.push([name, ...args]));
    const replacement = vi.fn(() => '2');
    expect(await buffer.ReplaceAllAsync('two', replacement, { onProgress() {} })).toBe(30_000);
    expect(replacement).toHaveBeenCalledTimes(30_000);
    expect(commands).toEqual([['ReplaceAll', 'two', replacement, {}]]);
    expect(buffer).toHaveText(text.replaceAll('two', '2'));
    buffer.Undo();
    expect(buffer).toHaveText(text);
  });

  test('a signal or an edit ends it with nothing replaced', async () => {
    const buffer = createBuffer({ text });
    hurryClock(4);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(buffer.ReplaceAllAsync('two', '', options)).rejects.toMatchObject({ code: 'ABORTED' });
    await expect(buffer.FindOccurrenceAsync('one', options)).rejects.toMatchObject({ code: 'ABORTED' });
    const replacing = buffer.ReplaceAllAsync('two', '');
    buffer.Insert('!');
    await expect(replacing).rejects.toMatchObject({ code: 'INVALID_STATE' });
    expect(buffer).toHaveText(`!${text}`);
    await expect(buffer.CountOccurrencesAsync('a', { signal: 1 })).rejects.toMatchObject({
      code: 'INVALID_ARGUMENT',
    });
  });
});

test.each([/"[^"]*"/, /say[^]*?"\n/, /"\w+".*?\n/])(
  'going back again and again for %s reads far only once',
  (pattern) => {
    const source = stringSource('say "hello"\n'.repeat(200_000), 4096);
    const buffer = createBuffer({ source });
    buffer.MoveToEndOfBuffer();
    buffer.SelectNextOccurrence(pattern, { backward: true });
    const { read } = source.work;
    for (let line = 199_998; line > 199_978; line--) {
      buffer.SelectNextOccurrence(undefined, { backward: true });
      expect(buffer.GetSelectionAnchor()[0]).toBe(line);
      if (line % 5 === 0) buffer.SetLineText(line + 1, 'edited');
    }
    // The text has 586 chunks.
    expect(source.work.read - read).toBeLessThan(400);
  },
);

test.each([{}, { normalize: true }])(
  'with %j, a budget that rehearses sees a costly regex first',
  (options) => {
    const rehearse = (regex, text) => {
      throw new VipbufError('ABORTED', text);
    };
    const rehearsing = definePlugin({
      name: 'rehearsing',
      methods: {
        Rehearsing(_buffer, work) {
          this.transaction(work, { budget: { deadline: Infinity, spend() {}, rehearse } });
        },
      },
    });
    const buffer = createBuffer({ text: TRAP, plugins: [rehearsing] });
    expect(() => buffer.Rehearsing(() => buffer.FindOccurrence(/^(a+)+$/, options))).toThrow(TRAP);
  },
);

test('an edit far above changes which quote opens a string', () => {
  const buffer = createBuffer({ text: '"a" '.repeat(50_000) });
  const last = () => buffer.FindOccurrence(/"[^"]*"/, { backward: true, from: [0, 190_000] }).text;
  expect([last(), last()]).toEqual(['"a"', '"a"']);
  buffer.Insert('"');
  expect(last()).toBe('" "');
});

test.each([
  ['"a*".repeat(1e7), { wildcard: true }', 'TOO_LARGE'],
  ['Array.from({ length: 2e5 }, (_, at) => "w" + at).join("|"), { regex: true }', 'TOO_LARGE'],
  ['"[\\\\p{L}1]x|".repeat(4e4), { regex: true, matchCase: false }', 'TIMEOUT'],
  ['"a".repeat(3e7), { matchCase: false }', undefined],
  ['"a".repeat(2e5) + "b" + "a".repeat(2e5)', undefined],
])('a macro that searches for %s ends with %s', (args, code) => {
  const buffer = createBuffer({ text: 'a'.repeat(2e6) });
  expect(buffer.Do(`buffer.FindOccurrence(${args})`, { timeoutMs: 60_000 }).error?.code).toBe(code);
});
