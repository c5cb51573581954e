import { describe, expect, test } from 'vitest';
import { createBuffer, definePlugin, RangeHandle } from 'vipbuf';

const places = (ranges) => ranges.map(({ from, to }) => [from, to]);
const textOf = (buffer, { from, to }) => buffer.GetText(from, to);
const withCode = (code) => expect.objectContaining({ code });
const FAILURE = new Error('on purpose');

function failAfter(buffer, work) {
  const failing = () => {
    work();
    throw FAILURE;
  };
  expect(() => buffer.UndoGroup(failing)).toThrow(FAILURE);
}

function listen(buffer) {
  const heard = [];
  buffer.hooks.rangesChange.tap('test', ({ layers }) => heard.push(layers));
  return heard;
}

describe('a range', () => {
  test.each([
    ['none', 'two'],
    ['start', '<two'],
    ['end', 'two>'],
    ['both', '<two>'],
  ])('with grow %s holds %s', (grow, text) => {
    const buffer = createBuffer({ text: 'one two three' });
    const range = buffer.AddRange(4, 7, { grow });
    buffer.Replace(7, 7, '>');
    buffer.Replace(4, 4, '<');
    expect(textOf(buffer, range)).toBe(text);
  });

  test('stays empty, not inside out, when its text is deleted and more is typed there', () => {
    const buffer = createBuffer({ text: 'one two three' });
    const range = buffer.AddRange(4, 7);
    buffer.Replace(3, 8, '');
    buffer.Replace(3, 3, 'new');
    expect(places(buffer.GetRanges({ from: 3, to: 3 }))).toEqual([[3, 3]]);
    buffer.Undo();
    buffer.Undo();
    expect(textOf(buffer, range)).toBe('two');
  });

  test('shows its options, has one handle, and has no place once removed', () => {
    const buffer = createBuffer({ text: 'a😀b' });
    const options = { style: 's', data: {}, grow: 'end', before: '(', after: { text: ')', style: 't' } };
    const range = buffer.AddRange(2, 4, options);
    expect(range).toBeInstanceOf(RangeHandle);
    expect(range).toMatchObject({ ...options, from: 1, to: 4, layer: 'default', exists: true });
    expect(range.data).toBe(options.data);
    expect(buffer.GetRanges()[0]).toBe(range);
    const [copy] = buffer.SetRanges('default', JSON.parse(JSON.stringify([range])));
    expect(copy).toMatchObject({ ...options, from: 1, to: 4 });
    range.remove();
    expect([range.exists, range.from, range.to, copy.exists]).toEqual([false, undefined, undefined, true]);
  });

  test('bad arguments change nothing', () => {
    const buffer = createBuffer({ text: 'one' });
    buffer.AddRange(0, 1, { layer: 'a' });
    const good = { from: 1, to: 2 };
    expect(() => buffer.SetRanges('a', [good, { from: 0, to: 9 }])).toThrow(withCode('OUT_OF_RANGE'));
    for (const bad of [{ from: 2, to: 1 }, { from: 0 }, { ...good, layer: 'b' }, { ...good, after: 1 }, null])
      expect(() => buffer.SetRanges('a', [good, bad])).toThrow(withCode('INVALID_ARGUMENT'));
    expect(() => buffer.GetRanges({ from: 2, to: 1 })).toThrow(withCode('INVALID_ARGUMENT'));
    expect(places(buffer.GetRanges())).toEqual([[0, 1]]);
  });

  test('and a marker are back in place when an undo fails after an outside edit', () => {
    const buffer = createBuffer({ text: 'one' });
    const range = buffer.AddRange(0, 0, { grow: 'both' });
    const marker = buffer.AddMarker(0, 0, { side: 'right' });
    buffer.Replace(0, 1, '');
    buffer.Transact({ history: false }, () => buffer.Replace(0, 0, 'x'));
    failAfter(buffer, () => buffer.Undo());
    expect([range.from, range.to, marker.offset]).toEqual([0, 1, 1]);
  });

  test('Reset drops all, private ones too, unless it fails', () => {
    const buffer = createBuffer({ text: 'one two' });
    const ranges = [buffer.AddRange(1, 2), buffer.AddRange(4, 6, { layer: '.folds' })];
    const heard = listen(buffer);
    failAfter(buffer, () => buffer.Reset());
    expect(ranges.map((range) => textOf(buffer, range))).toEqual(['n', 'tw']);
    buffer.Reset();
    expect(ranges.map(({ exists }) => exists)).toEqual([false, false]);
    expect(heard.map((layers) => layers.toSorted())).toEqual([['.folds', 'default']]);
  });
});

describe('bulk edits', () => {
  test('ranges keep their text through a ReplaceAll whose changes are merged', () => {
    const buffer = createBuffer({ text: 'old word\n'.repeat(12_000) });
    const ranges = [
      buffer.AddRange(9 * 11_000 + 4, 9 * 11_000 + 8),
      buffer.AddRange(9 * 11_500, 9 * 11_500 + 3),
    ];
    buffer.ReplaceAll('old', 'newer');
    expect(places(ranges)).toEqual([
      [11 * 11_000 + 6, 11 * 11_000 + 10],
      [11 * 11_500, 11 * 11_500 + 5],
    ]);
    buffer.Undo();
    expect(ranges.map((range) => textOf(buffer, range))).toEqual(['word', 'old']);
  });

  test('edits around a range are not folded into one', () => {
    const plugin = definePlugin({
      name: 'prefix',
      apply(buffer) {
        const range = buffer.AddRange(101, 103);
        const work = () => {
          for (let line = 39; line >= 0; line--) buffer.Replace(5 * line, 5 * line, '> ');
        };
        this.transaction(work, { compact: true });
        buffer.Undo();
        buffer.Redo();
        buffer.AddRange(range.from, range.to, { layer: 'after redo' });
        buffer.Undo();
      },
    });
    const buffer = createBuffer({ text: 'word\n'.repeat(40) }).LoadAndExpandWith(plugin);
    expect(places(buffer.GetRanges())).toEqual([
      [101, 103],
      [101, 103],
    ]);
  });

  test('SortLines takes ranges along, also from and to a last line with no break', () => {
    const buffer = createBuffer({ text: 'pear\nfig\napple' });
    const ranges = [buffer.AddRange(0, 4), buffer.AddRange(9, 14), buffer.AddRange(0, 14)];
    buffer.SortLines();
    expect(ranges.map((range) => textOf(buffer, range))).toEqual(['pear', 'apple', 'apple\nfig\npear']);
  });

  test('SetText empties a range until it is undone, and UpdateText keeps it', () => {
    const buffer = createBuffer({ text: 'one two three' });
    const range = buffer.AddRange(4, 7);
    buffer.SetText('other');
    expect(textOf(buffer, range)).toBe('');
    buffer.Undo();
    buffer.UpdateText('zero, one two three!');
    expect(textOf(buffer, range)).toBe('two');
  });
});

describe("a host's ranges", () => {
  test('are in no macro and no undo step, and do not end a run of typing', () => {
    const buffer = createBuffer({ mergeTyping: 60_000 });
    buffer.StartRecording();
    buffer.Insert('a');
    buffer.SetRanges('lint', [{ from: 0, to: 1, data: new Map() }]);
    buffer.AddRange(0, 0).remove();
    buffer.Insert('b');
    expect(buffer.StopRecording().steps.map(({ command }) => command)).toEqual(['Insert', 'Insert']);
    buffer.Undo();
    expect([buffer.GetText(), buffer.CanUndo(), buffer.GetRanges().length]).toEqual(['', false, 1]);
    buffer.ClearRanges('lint');
    expect(buffer.CanRedo()).toBe(true);
  });

  test('work in a read-only buffer and leave it unedited', () => {
    const buffer = createBuffer({ text: 'one', readOnly: true });
    buffer.AddRange(0, 3);
    expect([places(buffer.GetRanges()), buffer.IsBufferMarkedAsEdited()]).toEqual([[[0, 3]], false]);
  });

  test('can be set while an asynchronous transaction waits, and outlive its failure', () => {
    let open;
    const plugin = definePlugin({
      name: 'slow',
      apply() {
        open = () => this.openTransaction();
      },
    });
    const buffer = createBuffer({ text: 'one two', plugins: [plugin] });
    buffer.AddRange(0, 3, { layer: 'lint' });
    const transaction = open();
    transaction.run(() => (buffer.Insert('>>'), buffer.ClearRanges('lint')));
    buffer.SetRanges('lint', [{ from: 6, to: 9 }]);
    transaction.rollBack();
    expect(buffer.GetRanges().map((range) => textOf(buffer, range))).toEqual(['two']);
  });
});

describe('rangesChange', () => {
  test('fires once after the outermost command, and only for ranges added or removed', () => {
    const buffer = createBuffer({ text: 'one two' });
    const heard = listen(buffer);
    buffer.UndoGroup(() => {
      buffer.AddRange(0, 1, { layer: 'a' });
      failAfter(buffer, () => buffer.AddRange(0, 1, { layer: 'failed' }));
      buffer.SetRanges('b', [{ from: 0, to: 1 }]);
      buffer.AddRange(1, 2, { layer: 'a' });
      expect(heard).toEqual([]);
    });
    buffer.Insert('x');
    buffer.ClearRanges('unused');
    buffer.GetRanges({ layer: 'b' })[0].remove();
    expect(heard).toEqual([['a', 'b'], ['b']]);
  });

  test('a listener that keeps answering itself is stopped', () => {
    const buffer = createBuffer({ text: 'one' });
    const errors = [];
    buffer.hooks.error.tap('test', ({ code }) => errors.push(code));
    buffer.hooks.rangesChange.tap('test', () => buffer.AddRange(0, 1));
    buffer.AddRange(0, 1);
    expect(errors).toEqual(['TOO_LARGE']);
  });
});

describe('macros', () => {
  test('a script uses handles, and one that fails leaves ranges as they were', () => {
    const buffer = createBuffer({ text: 'one two' });
    buffer.AddRange(0, 3, { layer: 'host', data: { n: 1 } });
    const script = `
      const range = buffer.AddRange(4, 7, { style: 'mark' });
      buffer.Insert('>');
      const [theirs] = buffer.GetRanges({ layer: 'host' });
      theirs.remove();`;
    expect(buffer.Do(`${script} throw new Error('on purpose');`).error.message).toContain('on purpose');
    expect(places(buffer.GetRanges())).toEqual([[0, 3]]);
    const { value } = buffer.Do(
      `${script} return [range.from, range.to, range.style, theirs.exists, theirs.data];`,
    );
    expect(value).toEqual([5, 8, 'mark', false, { n: 1 }]);
    expect(places(buffer.GetRanges())).toEqual([[5, 8]]);
  });

  test('a saved macro may hold the commands', () => {
    const buffer = createBuffer({ text: 'one two' });
    buffer.PlayMacro({ version: 1, steps: [{ command: 'SetRanges', args: ['a', [{ from: 4, to: 7 }]] }] });
    expect(places(buffer.GetRanges())).toEqual([[4, 7]]);
  });

  test.each(['buffer.ClearRanges()', 'buffer.GetRanges()[0].remove()'])(
    'a readOnly script may not %s',
    (script) => {
      const buffer = createBuffer({ text: 'one' });
      const range = buffer.AddRange(0, 3);
      expect(buffer.Do(script, { readOnly: true }).error.code).toBe('READ_ONLY');
      expect(range.exists).toBe(true);
    },
  );
});
