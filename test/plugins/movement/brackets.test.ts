import { expect, test } from 'vitest';
import { bufferFrom } from 'vipbuf/testing';

test.each([
  ['f|(")", x)', 'f(")", x|)'],
  ['f("(", x|)', 'f|("(", x)'],
  ['|{ // }\n/* }\n} */ }', '{ // }\n/* }\n} */ |}'],
  ['f("|(a)")', 'f("(a|)")'],
  ['f("|(", x)', 'f("|(", x)'],
])('with syntax rules, the matching bracket of %j', (before, after) => {
  const buffer = bufferFrom(before);
  buffer.SetSyntaxRules({ strings: ['"'], lineComments: ['//'], blockComments: [['/*', '*/']] });
  buffer.MoveToMatchingBracket();
  expect(buffer).toRenderAs(after);
});
