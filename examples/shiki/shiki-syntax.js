import { createHighlighter } from 'shiki';
import { definePlugin, highlight } from 'vipbuf';

/** Where a TextMate token's metadata keeps the index of its colour. */
const COLOUR_SHIFT = 15;
const COLOUR_MASK = 0x1ff;

/** A plugin that highlights with one of Shiki's TextMate grammars. Each span's style is a CSS colour. */
export async function shikiSyntax(language, theme) {
  const highlighter = await createHighlighter({ langs: [language], themes: [theme] });
  const { colorMap } = highlighter.setTheme(theme);
  const grammar = highlighter.getLanguage(language);

  // The grammar's rule stack is the state. It has an `equals`, so parsing stops once it settles.
  function parse(text, state) {
    const { tokens, ruleStack } = grammar.tokenizeLine2(text, state ?? null);
    const spans = [];
    for (let at = 0; at < tokens.length; at += 2) {
      const style = colorMap[(tokens[at + 1] >>> COLOUR_SHIFT) & COLOUR_MASK];
      spans.push({ from: tokens[at], to: tokens[at + 2] ?? text.length, style });
    }
    return { spans, state: ruleStack };
  }

  return definePlugin({
    name: 'shiki',
    requires: [highlight],
    apply(buffer) {
      buffer.hooks.parseSyntax.tap('shiki', parse);
    },
  });
}
