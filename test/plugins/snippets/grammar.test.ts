import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, openFile } from 'vipbuf';
import { bufferFrom, render } from 'vipbuf/testing';
import { codeOf, temporaryFolder } from '../../support/index.js';

function inserted(template, drawing = '|', options = {}) {
  const buffer = bufferFrom(drawing, options);
  buffer.InsertSnippet(template, { variables: { V: 'foo_bar baz', NONE: '' } });
  return render(buffer);
}

test.each([
  ['plain', 'plain|'],
  ['a$0b', 'a|b'],
  ['a${0:x}b', 'a«x»|b'],
  ['$2 ${10:c} ${1}.', ' c |.'],
  ['${1:a ${2:b}} $1 $2', '«a b»| a b b'],
  ['$1 ${1:late}', 'late «late»|'],
  ['${1:a} ${1:b}', '«a»| a'],
  ['${1|a\\,b,c|} $1', '«a,b»| a,b'],
  ['${1:a$1}', '«a»|'],
  ['${1:x$2} ${2:y$1}', '«xy»| y'],
  ['\\$1 \\} \\\\ \\n ${1:\\}}', '$1 } \\ \\n «}»|'],
  ['$V ${V} ${NONE:${1:else}}', 'foo_bar baz foo_bar baz «else»|'],
  ['$UNKNOWN ${constructor:default}', '«UNKNOWN»| default'],
  ['a\r\nb', 'a\nb|'],
])('%j', (template, expected) => expect(inserted(template)).toBe(expected));

test.each([
  '$',
  '$ $-',
  '${',
  '${}',
  '${1',
  '${1:a',
  '${1|a,b}',
  '${V|a|}',
  '${V/(/x/}',
  '${V/a/b/zz}',
  '${V/a/b}',
  '}',
  'a\\',
])('the malformed %j is text', (template) => {
  const buffer = createBuffer();
  buffer.InsertSnippet(template);
  expect([buffer.GetText(), buffer.GetSnippetField()]).toEqual([template, undefined]);
});

test.each([
  ['${V/(.*)_(\\w*)/$2-${1}/}', 'bar-foo baz'],
  ['${V/A/\\//gi}', 'foo_b/r b/z'],
  ['${V/.*/${0:/upcase}/}', 'FOO_BAR BAZ'],
  ['${V/.*/${0:/capitalize} ${0:/pascalcase} ${0:/camelcase}/}', 'Foo_bar baz FooBarBaz fooBarBaz'],
  ['${V/(f)(x)?.*/${1:+a}${2:+b}${1:?c:d}${2:?e:f}${2:-g}${2:h}${1:i}/}', 'acfghf'],
  ['${V/x/y/}', 'foo_bar baz'],
  ['${V/(x)/${1:-none}/}', 'none'],
  ['${NONE/^$/empty/}', 'empty'],
])('the transform %j', (template, expected) => expect(inserted(template)).toBe(`${expected}|`));

test('variables tell of the cursor and the file', () => {
  expect(inserted('[$TM_LINE_INDEX $TM_LINE_NUMBER $TM_CURRENT_WORD $TM_CURRENT_LINE]', '\na bc|')).toBe(
    '\na bc[1 2 bc a bc]|',
  );
  expect(inserted('${TM_FILENAME:untitled}')).toBe('untitled|');
  const folder = temporaryFolder();
  const path = join(folder, 'a.test.ts');
  writeFileSync(path, '');
  const buffer = openFile(path);
  buffer.InsertSnippet('$TM_FILENAME,$TM_FILENAME_BASE,$TM_DIRECTORY,$TM_FILEPATH');
  expect(buffer.GetText().split(',')).toEqual(['a.test.ts', 'a.test', folder, path]);
  buffer.Undo();
  buffer.Close();
});

describe('indentation', () => {
  const IF = 'if {\n\t$TM_SELECTED_TEXT$0\n}';

  test('later lines follow the first, and tabs become spaces', () => {
    expect(inserted(IF, '\t|', { autoIndent: true })).toBe('\tif {\n\t\t|\n\t}');
    expect(inserted(IF, '  x |', { insertSpaces: true, tabSize: 2 })).toBe('  x if {\n    |\n  }');
  });

  test('selected lines move in together', () => {
    expect(inserted(IF, '\t«a\n\t\t$1»|')).toBe('\tif {\n\t\ta\n\t\t\t$1|\n\t}');
  });

  test('a cursor past the end pads, and overtype covers nothing', () => {
    expect(inserted('a$1b', 'x··|')).toBe('x  a|b');
    expect(inserted('a', '|xy', { overtype: true })).toBe('a|xy');
  });
});

test('templates that would never finish are refused', () => {
  const buffer = createBuffer();
  const doubling = Array.from({ length: 40 }, (_, at) => `\${${at + 2}:$${at + 1}$${at + 1}}`).join('');
  for (const template of ['${1:'.repeat(5000), `\${1:ab}${doubling}`, '$1'.repeat(10_001)])
    expect(codeOf(() => buffer.InsertSnippet(template))).toBe('TOO_LARGE');
  const variables = { V: `${'a'.repeat(60)}!` };
  expect(codeOf(() => buffer.InsertSnippet('${V/^(a+)+$/x/}', { variables }))).toBe('TIMEOUT');
  expect(buffer.GetText()).toBe('');
});

test('any run of signs can be inserted, filled in and undone', () => {
  const signs = fc.constantFrom(
    ...'$ ${ ${1: ${2: ${3: $1 $2 $3 $0 } } } | , / \\ : a 😀 ${1/./x/g}'.split(' '),
  );
  fc.assert(
    fc.property(fc.array(signs, { maxLength: 20, size: 'max' }), (parts) => {
      const buffer = createBuffer({ text: '<>' });
      buffer.SetModificationPosition(0, 1);
      buffer.InsertSnippet(parts.join(''));
      for (let fields = 0; buffer.GetSnippetField(); fields++) {
        expect(fields).toBeLessThan(20);
        buffer.Insert('😁');
        expect(buffer.NextSnippetField()).toBe(true);
      }
      expect(buffer.GetText()).toMatch(/^<.*>$/);
      buffer.Undo(100);
      expect(buffer.GetText()).toBe('<>');
    }),
    { seed: 1, numRuns: 500 },
  );
});
