import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, SelectionSet } from 'vipbuf';
import { bufferFrom, render } from 'vipbuf/testing';
import { codeOf, rounds } from '../../support/index.js';

function started(template, drawing = '|', options = {}) {
  const buffer = bufferFrom(drawing, options);
  buffer.InsertSnippet(template);
  return buffer;
}

function press(buffer, keys) {
  for (const key of keys.split(' ')) buffer.HandleKey(key);
  return render(buffer);
}

describe('keys', () => {
  test.each([
    ['f(${1:a}, ${2:b})', 'x y Tab', 'f(xy, «b»|)'],
    ['f(${1:a}, ${2:b})', 'x y Tab Shift+Tab Shift+Tab', 'f(«xy»|, b)'],
    ['f(${1:a}, ${2:b})', 'Tab Tab Tab', 'f(a, b)\t|'],
    ['f($1, $2)', 'x Escape Tab', 'f(x\t|, )'],
    ['f($1, $2)', 'Home End Tab', 'f(, )\t|'],
    ['$1,$2', 'Right x Shift+Tab', '|,x'],
    ['$2$1$3', 'a Tab b Tab c Shift+Tab Shift+Tab', 'b«a»|c'],
    ['${1:a ${2:b}} ${3:c}', 'x Tab', 'x «c»|'],
    ['${1:a ${2:b}} $1', 'Tab x y Shift+Tab', '«a xy»| a xy'],
    ['${1:a$0}.', 'x Tab', 'x|.'],
    ['$1 = $1;', 'a b Backspace Enter', 'a\n| = a\n;'],
    ['$1$1', 'a b', 'ab|ab'],
    ['${1/(.*)/${1:/upcase}/} ${1:a}', 'x y', 'XY xy|'],
    ['${1/(.*)/${1:/upcase}/}.', 'x y Tab', 'XY.|'],
    ['${1:😀} $1', '😁', '😁| 😁'],
  ])('%j, then %s', (template, keys, expected) => expect(press(started(template), keys)).toBe(expected));

  test('without a snippet the commands do nothing', () => {
    const buffer = createBuffer();
    expect([buffer.NextSnippetField(), buffer.PreviousSnippetField(), buffer.EndSnippet()]).toEqual([
      false,
      false,
      false,
    ]);
    expect(buffer.HandleKey('Escape')).toBe(false);
  });
});

test('a choice offers its options, and the fields are ranges', () => {
  const buffer = started('${1|let,const|} ${2:x}');
  expect(buffer.GetSnippetField()).toEqual({ index: 1, from: 0, to: 3, choices: ['let', 'const'] });
  buffer.Insert('const');
  expect(buffer.GetRanges().map(({ from, to, style }) => [from, to, style])).toEqual([
    [0, 5, 'snippet-current'],
    [6, 7, 'snippet-field'],
  ]);
  buffer.EndSnippet();
  expect([buffer.GetRanges(), buffer.hooks.beforeChange.isUsed()]).toEqual([[], false]);
});

test.each([
  ['at once', (buffer, template) => buffer.InsertSnippet(template)],
  ['one by one', (buffer, template) => buffer.RunAtEachSelection('InsertSnippet', template)],
])('each cursor gets its own copy, %s', (_, insert) => {
  const buffer = createBuffer({ text: 'ab\n  c' });
  buffer.SetSelections(
    [
      [0, 0, 0, 1],
      [0, 1, 0, 2],
      [1, 2, 1, 3],
    ],
    1,
  );
  insert(buffer, '${1:x}($TM_SELECTED_TEXT$2)$1');
  press(buffer, 'p q Tab r Tab ;');
  expect([buffer.GetText(), buffer.GetPrimarySelectionIndex()]).toEqual([
    'pq(ar)pq;pq(br)pq;\n  pq(cr)pq;',
    1,
  ]);
});

test('a snippet in a field is filled in first, and mirrored', () => {
  const buffer = started('${1:a} = $1; ${2:end}');
  buffer.InsertSnippet('f($1, $2)');
  expect(press(buffer, 'x Tab y Tab Tab')).toBe('f(x, y) = f(x, y); «end»|');
});

describe('undo', () => {
  test('an edit and its mirrors are one step and one event', () => {
    const buffer = started('${1:name} $1 ${2:b}');
    let events = 0;
    buffer.hooks.afterChange.tap('test', () => events++);
    buffer.Insert('x');
    expect([buffer.GetText(), events]).toEqual(['x x b', 1]);
    expect(press(buffer, 'Tab Ctrl+Z')).toBe('«name»| name b');
    expect(press(buffer, 'Ctrl+Y y Tab')).toBe('xy xy «b»|');
  });

  test('a run of typing stays one step', () => {
    expect(press(started('$1 ${1:a}', '|', { mergeTyping: 60_000 }), 'x y z Ctrl+Z')).toBe('a «a»|');
  });

  test('undoing the insertion ends the snippet', () => {
    expect(press(started('${1:a}$2'), 'Ctrl+Z Tab')).toBe('\t|');
  });

  test('a veto of a mirror fails the whole edit', () => {
    const buffer = started('${1:a} $1');
    let vetoes = true;
    buffer.hooks.beforeChange.tap('test', ({ changes }) => !vetoes || changes[0].from === 0);
    expect(codeOf(() => buffer.Insert('xyz'))).toBe('VETOED');
    vetoes = false;
    expect(press(buffer, 'q')).toBe('q| q');
  });
});

test('fields follow other authors and other panes', () => {
  const buffer = started('f(${1:a}, ${2:b}) $1');
  buffer.Transact({ history: false }, () => buffer.Replace(0, 0, '// peer\n'));
  SelectionSet.create(buffer).use(() => {
    buffer.ClearSelection();
    buffer.MoveToTopOfBuffer();
    buffer.HandleKey('Tab');
  });
  expect(press(buffer, 'x Tab')).toBe('\t// peer\nf(x, «b»|) x');
});

test.each([
  ['Reset', (buffer) => buffer.Reset()],
  ['SetText', (buffer) => buffer.SetText('other')],
  ['unloading', (buffer) => buffer.UnloadPlugin('snippets')],
])('%s ends the snippet', (_, end) => {
  const buffer = started('(${1:a}) $2');
  end(buffer);
  expect([buffer.GetRanges(), buffer.hooks.beforeChange.isUsed()]).toEqual([[], false]);
});

test('a recorded macro fills in the snippet elsewhere, and a script sees the mirrors at once', () => {
  const buffer = bufferFrom('|\n\t');
  buffer.StartRecording();
  buffer.InsertSnippet('<${1:p}>\n$2</$1>');
  press(buffer, 'h 1 Tab x Tab');
  const macro = buffer.StopRecording();
  expect(macro.steps.map(({ command }) => command)).not.toContain('Replace');
  buffer.MoveToEndOfBuffer();
  buffer.PlayMacro(macro);
  expect(render(buffer)).toBe('<h1>\nx</h1>\n\t<h1>\n\tx</h1>|');
  const script = 'buffer.InsertSnippet("$1-$1"); buffer.Insert("a"); return buffer.GetText()';
  expect(createBuffer().Do(script).value).toBe('a-a');
});

test('touching fields agree with a list of values under random keys', () => {
  const part = fc.constantFrom(1, 2, 3, '.');
  const key = fc.constantFrom('a', 'b', 'Backspace', 'Tab', 'Shift+Tab', 'undo and redo');
  fc.assert(
    fc.property(
      fc.array(part, { maxLength: 6 }),
      fc.array(key, { maxLength: 25, size: 'max' }),
      (more, keys) => {
        const parts = [...more, 3, 1, 2];
        const buffer = started(`[${parts.map((each) => (each === '.' ? each : `$${each}`)).join('')}]`);
        const values = ['', '', '', ''];
        let [at, selected, justEdited] = [1, false, false];
        for (const each of keys) {
          if (each === 'undo and redo') {
            if (justEdited) press(buffer, 'Ctrl+Z Ctrl+Y');
          } else if (each.endsWith('Tab')) {
            const next = at + (each === 'Tab' ? 1 : -1);
            if (next < 1 || next > 3) continue;
            [at, selected, justEdited] = [next, true, false];
            buffer.HandleKey(each);
          } else if (each !== 'Backspace' || values[at] !== '') {
            const kept = selected ? '' : values[at];
            values[at] = each === 'Backspace' ? kept.slice(0, -1) : kept + each;
            [selected, justEdited] = [false, true];
            buffer.HandleKey(each);
          }
          expect(buffer.GetText()).toBe(`[${parts.map((one) => values[one] ?? one).join('')}]`);
          expect(buffer.GetSnippetField()?.index).toBe(at);
        }
      },
    ),
    { seed: 1, numRuns: rounds(300) },
  );
});
