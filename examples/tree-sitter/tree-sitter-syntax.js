import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { definePlugin, view } from 'vipbuf';
import { Edit, Language, Parser, Query } from 'web-tree-sitter';

/** web-tree-sitter takes at most 10 KB of text at a time. */
const CHUNK_LENGTH = 4096;
/** The nodes that fold, in the JavaScript grammar. */
const FOLDING = /^(?:statement_block|\w+_body|object|array|arguments|named_imports|template_string|comment)$/;

const point = ([row, column]) => ({ row, column });

function chunkOf(text, from) {
  const chunk = text.GetText(text.ClampOffset(from), text.ClampOffset(from + CHUNK_LENGTH));
  return chunk.length === CHUNK_LENGTH ? chunk.replace(/[\ud800-\udbff]$/, '') : chunk;
}

/** Captures nest, and spans may not. So each character takes the style of its innermost capture. */
function spansOf(captures, line, length) {
  const styles = new Array(length).fill(undefined);
  const size = ({ node }) => node.endIndex - node.startIndex;
  for (const { name, node } of captures.sort(
    (a, b) => size(b) - size(a) || a.patternIndex - b.patternIndex,
  )) {
    const { startPosition: start, endPosition: end } = node;
    if (start.row > line || end.row < line) continue;
    styles.fill(name, start.row < line ? 0 : start.column, end.row > line ? length : end.column);
  }
  const spans = [];
  styles.forEach((style, at) => {
    if (style === undefined) return;
    if (style === styles[at - 1]) spans.at(-1).to++;
    else spans.push({ from: at, to: at + 1, style });
  });
  return spans;
}

/** The first and last line of the outermost node that starts on a line and folds. */
function foldOf(root, line, lineEnd) {
  let fold = false;
  for (let node = root.descendantForIndex(lineEnd, lineEnd + 1); node; node = node.parent) {
    if (node.startPosition.row === line && FOLDING.test(node.type)) fold = [line, node.endPosition.row];
  }
  return fold && fold[1] > line ? fold : false;
}

/**
 * A plugin that highlights and folds JavaScript. Styles are tree-sitter's capture names, such as
 * `'keyword'`. `onRead` is told how much text the parser reads.
 */
export async function treeSitterSyntax({ onRead } = {}) {
  const { resolve } = createRequire(import.meta.url);
  await Parser.init();
  const language = await Language.load(resolve('tree-sitter-javascript/tree-sitter-javascript.wasm'));
  const highlights = readFileSync(resolve('tree-sitter-javascript/queries/highlights.scm'), 'utf8');
  const query = new Query(language, highlights);
  const parser = new Parser().setLanguage(language);

  function parse(buffer, oldTree) {
    // The tree goes on reading its text, so it gets one that never changes.
    const text = buffer.Snapshot();
    let parsing = true;
    const tree = parser.parse((from) => {
      const chunk = chunkOf(text, from);
      if (parsing) onRead?.(chunk.length);
      return chunk;
    }, oldTree);
    parsing = false;
    return tree;
  }

  return definePlugin({
    name: 'treeSitter',
    requires: [view],
    apply(buffer) {
      let tree = parse(buffer);
      let version = this.textVersion;
      /** For each edit, the ranges whose syntax it changed. */
      const changed = [];
      this.onUnload(() => tree.delete());

      // An observer runs before all listeners, so none of them sees a tree that is behind the text.
      this.observe((event) => {
        event.spans().forEach(({ start, oldEnd, newEnd }, index) => {
          const { from, to, insert, snapshot } = event.changes[index];
          const edit = new Edit({
            startIndex: from,
            oldEndIndex: to,
            newEndIndex: from + (snapshot?.GetLength() ?? insert.length),
            startPosition: point(start),
            oldEndPosition: point(oldEnd),
            newEndPosition: point(newEnd),
          });
          tree.edit(edit);
        });
        const old = tree;
        tree = parse(buffer, old);
        version = this.textVersion;
        changed.push(old.getChangedRanges(tree));
        old.delete();
      });

      // An edit may restyle lines that it did not touch, as opening a comment does.
      buffer.hooks.afterChange.tap({ name: 'treeSitter', stage: -1 }, () => {
        const [ranges = [], ...later] = changed.splice(0);
        if (later.length > 0) return buffer.ClearSyntaxCache();
        for (const { startPosition, endPosition } of ranges)
          buffer.ClearSyntaxCache(startPosition.row, endPosition.row);
      });

      /** In the middle of a command the text may hold edits that the tree has yet to hear of. */
      const isCurrent = () => {
        if (!this.inTransaction) version = this.textVersion;
        return version === this.textVersion;
      };

      buffer.hooks.parseSyntax.tap('treeSitter', (text, _state, line) => {
        if (!isCurrent()) return undefined;
        const window = { startPosition: point([line, 0]), endPosition: point([line + 1, 0]) };
        return { spans: spansOf(query.captures(tree.rootNode, window), line, text.length) };
      });

      buffer.hooks.foldRange.tap('treeSitter', (line) =>
        isCurrent()
          ? foldOf(tree.rootNode, line, buffer.GetOffset(line, buffer.GetLineLength(line)))
          : undefined,
      );
    },
  });
}
