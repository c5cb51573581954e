import { describe, expect, test } from 'vitest';
import { rewriting } from 'vipbuf';
import { bufferFrom, checkPlugin } from 'vipbuf/testing';

test('passes checkPlugin', () => checkPlugin(rewriting, { calls: { ChangeCase: [['title']] } }));

describe('ChangeCase', () => {
  test.each([
    ['«parseHTMLText2Go»', 'snake', 'parse_html_text2_go'],
    ['«user_name-x y»', 'camel', 'userNameXY'],
    ['«_größeÄndern(A_B) - c»', 'kebab', '_größe-ändern(a-b) - c'],
    ['«user name\nlast name»', 'pascal', 'UserName\nLastName'],
    ["«don't STOP, é-mail»", 'title', "Don't Stop, É-Mail"],
    ['a userName| b', 'snake', 'a user_name b'],
  ])('%j in %s case is %j', (drawing, style, text) => {
    const buffer = bufferFrom(drawing);
    buffer.ChangeCase(style);
    expect(buffer).toHaveText(text);
  });

  test('keeps the selections, at every cursor', () => {
    const buffer = bufferFrom('«oneTwo»| threeFour');
    buffer.AddSelection(0, 9);
    buffer.AddSelection(0, 10);
    buffer.RunAction('snakeCase');
    expect([buffer.GetText(), buffer.GetSelectionText(), buffer.GetSelections().length]).toEqual([
      'one_two three_four',
      'one_two',
      3,
    ]);
  });
});

test.each([
  ['a|bc', 'ba|c'],
  ['ab|\nc', 'ba|\nc'],
  ['👍🏽|e\u0301', 'e\u0301👍🏽|'],
  ['a\n|b', 'a\n|b'],
  ['a|', 'a|'],
])('TransposeCharacters turns %j into %j', (before, after) => {
  const buffer = bufferFrom(before);
  expect(buffer.TransposeCharacters()).toBe(before !== after);
  expect(buffer).toRenderAs(after);
});

describe('ReflowParagraph', () => {
  test.each([
    [
      'a paragraph, with the cursor',
      'one two\nthree fo|ur\nfive\n\nnext\nline',
      'one two three\nfo|ur five\n\nnext\nline',
    ],
    [
      'a comment',
      'code();\n  // one| two three four\ncode();',
      'code();\n  // one| two\n  // three four\ncode();',
    ],
    ['a bullet', '- one| two three four\n- five', '- one| two three\n  four\n- five'],
    ['a quote', '> > a|\n> > b\n> c', '> > a| b\n> c'],
    ['a long word', 'a| https://example.com/long b', 'a|\nhttps://example.com/long\nb'],
    ['a dash, which must not become a bullet', 'one two three x| - y', 'one two three x| -\ny'],
    ['Japanese', '今日は|\n晴れです。明日は雨', '今日は|晴れで\nす。明日は雨'],
    ['the selected lines only', '«a\nb\n\nc\nd\n»|e', '«a b\n\nc d\n»|e'],
    ['an empty line', 'a\n|\nb', 'a\n|\nb'],
  ])('%s', (_, before, after) => {
    const buffer = bufferFrom(before);
    buffer.ReflowParagraph(15);
    expect(buffer).toRenderAs(after);
    const once = buffer.GetText();
    buffer.ReflowParagraph(15);
    expect(buffer).toHaveText(once);
  });

  test('a block comment keeps its stars and its ends', () => {
    const buffer = bufferFrom('/**\n * one| two three four\n */');
    buffer.SetSyntaxRules({ blockComments: [['/*', '*/']] });
    buffer.ReflowParagraph(12);
    expect(buffer).toHaveText('/**\n * one two\n * three\n * four\n */');
  });

  test('at several cursors, two of them in one paragraph', () => {
    const buffer = bufferFrom('|a\nb\n\nc\nd\n\ne\nf');
    buffer.AddSelection(1, 0);
    buffer.AddSelection(7, 0);
    buffer.HandleKey('Alt+Q');
    expect(buffer).toHaveText('a b\n\nc\nd\n\ne f');
  });
});
