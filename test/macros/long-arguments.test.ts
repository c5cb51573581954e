// Commands must look at the time limit while they prepare a long argument, and not only once they edit.
import { createBuffer, definePlugin } from 'vipbuf';
import { expect, onTestFinished, test } from 'vitest';

/** Runs `work` as a macro's call would run, with `spend` as its limit. */
function underLimit(buffer, spend, work) {
  const limited = definePlugin({
    name: 'limited',
    methods: {
      Limited(self) {
        this.transaction(() => work(self), { budget: { deadline: Infinity, spend } });
      },
    },
  });
  buffer.LoadAndExpandWith(limited);
  buffer.Limited();
}

/** How often a call looks at the time limit before it changes anything. */
function checksIn(name, argument) {
  let [checks, isEditing] = [0, false];
  const spend = (units) => {
    isEditing ||= units > 0;
    if (!isEditing) checks++;
  };
  underLimit(createBuffer({ text: 'text' }), spend, (buffer) => buffer[name](argument));
  return checks;
}

const insertions = (more) => Array(20_000).fill({ from: 0, insert: 'x', ...more });

test.each([
  ['ApplyChanges', 'many changes', insertions(), 30],
  ['ApplyChanges', 'many changes in sequence', insertions({ inSequence: true }), 60],
  ['FillBlock', 'a long pattern', 'x'.repeat(100_000), 90],
  ['InsertSnippet', 'a long text', 'x'.repeat(200_000), 20],
])('%s watches the time limit while it reads %s', (name, _, argument, least) => {
  expect(checksIn(name, argument)).toBeGreaterThan(least);
});

const CLUSTERS = '語\u0301'.repeat(30_000);
const inColumn = (buffer) => (buffer.SetBlockType('vertical'), buffer.SetSelectionBoundaries(0, 0, 1, 0));

test.each([
  ['OvertypeBlock', CLUSTERS, (buffer) => buffer.SelectAll(), []],
  ['GetTabifiedText', `${CLUSTERS}\t`, () => {}, [0]],
  ['InsertInBlock', 'a\nb', inColumn, [CLUSTERS]],
  ['Insert', 'a\nb', inColumn, [CLUSTERS]],
])('%s watches the time limit while it measures a long line', (name, text, prepare, args) => {
  const buffer = createBuffer({ text });
  prepare(buffer);
  const { segment } = Intl.Segmenter.prototype;
  let [unwatched, longest] = [0, 0];
  onTestFinished(() => void (Intl.Segmenter.prototype.segment = segment));
  Intl.Segmenter.prototype.segment = function (window) {
    longest = Math.max(longest, ++unwatched);
    return segment.call(this, window);
  };
  underLimit(
    buffer,
    () => (unwatched = 0),
    (self) => self[name](...args),
  );
  expect(longest).toBeGreaterThan(0);
  expect(longest).toBeLessThan(20_000);
});

test('GetDoScript charges for the escapes that it writes', () => {
  const buffer = createBuffer();
  buffer.Insert('\u2028'.repeat(100_000));
  let spent = 0;
  underLimit(
    buffer,
    (units) => (spent += units),
    (self) => self.GetDoScript(),
  );
  expect(spent).toBeGreaterThan(500_000);
});

test.each([
  ['GetLspPosition', [0, 8e6]],
  ['GetFirstNonSpacePosition', [0]],
])('%s watches the time limit while it scans a long line', (name, args) => {
  const buffer = createBuffer({ text: '\t'.repeat(8e6) });
  let checks = 0;
  underLimit(
    buffer,
    () => checks++,
    (self) => self[name](...args),
  );
  expect(checks).toBeGreaterThan(50);
});

test.each([
  ['InsertSnippet', 1_048_576, (count) => 'x'.repeat(count)],
  ['InsertSnippet', 10_000, (count) => `\${NAME/${'x'.repeat(count)}/y/}`],
  ['InsertConstruct', 100_000, (count) => '$CURSOR'.repeat(count)],
])('%s takes a template at its limit of %d, and refuses a longer one', (name, limit, templateOf) => {
  expect(() => createBuffer()[name](templateOf(limit))).not.toThrow();
  expect(() => createBuffer()[name](templateOf(limit + 1))).toThrow(
    expect.objectContaining({ code: 'TOO_LARGE', message: expect.stringContaining(String(limit)) }),
  );
});
