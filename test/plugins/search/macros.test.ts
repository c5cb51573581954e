import { expect, test } from 'vitest';
import { createBuffer, Macro } from 'vipbuf';

function record(text, steps) {
  const buffer = createBuffer({ text });
  buffer.FindOccurrence('=');
  buffer.StartRecording();
  steps(buffer);
  return Macro.from(JSON.stringify(buffer.StopRecording()));
}

test('a macro that repeats a search from before the recording plays the same elsewhere', () => {
  const macro = record('a=b', (buffer) => {
    buffer.SelectNextOccurrence();
    buffer.Insert(': ');
  });
  const buffer = createBuffer({ text: 'key=v' });
  buffer.PlayMacro(macro);
  expect(buffer).toHaveText('key: v');
});

test.each([
  ['x1 x2', 'x', (buffer) => buffer.Delete(), '1 2'],
  ['a\nb', /$/, (buffer) => buffer.Insert(';'), 'a;\nb;'],
  ['a\nb', /^/, (buffer) => buffer.Insert('>'), '>a\n>b'],
])('on %j, a macro that selects %s stops when nothing is left', (text, pattern, edit, expected) => {
  const macro = record(text, (buffer) => (buffer.SelectNextOccurrence(pattern), edit(buffer)));
  const buffer = createBuffer({ text });
  expect(buffer.PlayMacro(macro, { times: 5 })).toMatchObject({ rounds: 2 });
  expect(buffer).toHaveText(expected);
});

test('matches, iterators and replacement functions cross into the sandbox', () => {
  const buffer = createBuffer({ text: 'a=1 b=2' });
  const result = buffer.Do(`
    const keys = [...buffer.FindAll(/(?<key>\\w)=/)].map(({ groups }) => groups.key);
    buffer.ReplaceAll(/=(\\d)/, (match, digit, offset, text) => ':' + [digit * 2, offset, text.length]);
    return keys;`);
  expect(result).toMatchObject({ ok: true, value: ['a', 'b'] });
  expect(buffer).toHaveText('a:2,1,7 b:4,5,7');
});
