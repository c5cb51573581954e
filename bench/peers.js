// The peers that run in Node, set up as their own editors set them up.
import { buildSync } from 'esbuild';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** VS Code's text buffer. Its modules load in Node only once they are bundled. */
export async function loadPieceTree(folder) {
  const outfile = join(folder, 'piece-tree.mjs');
  const root = fileURLToPath(
    new URL('../node_modules/monaco-editor-core/esm/vs/editor/common', import.meta.url),
  );
  const contents =
    "export { PieceTreeTextBufferBuilder } from './model/pieceTreeTextBuffer/pieceTreeTextBufferBuilder.js'";
  if (!existsSync(outfile))
    buildSync({ stdin: { contents, resolveDir: root }, bundle: true, format: 'esm', outfile });
  const { PieceTreeTextBufferBuilder } = await import(pathToFileURL(outfile));
  const LF = 1;
  const READ_SIZE = 65536;
  return (text) => {
    const builder = new PieceTreeTextBufferBuilder();
    for (let at = 0; at < text.length; at += READ_SIZE) builder.acceptChunk(text.slice(at, at + READ_SIZE));
    const tree = builder.finish().create(LF).textBuffer;
    const undo = [];
    return {
      tree,
      replace(offset, deleted, text) {
        undo.push(
          tree.applyEdits([{ range: tree.getRangeAt(offset, deleted), text }], false, true).reverseEdits,
        );
      },
      text: () => tree.getLinesContent().join('\n'),
    };
  };
}

/**
 * CodeMirror's state with its usual history, which merges typing and keeps the last 100 steps: its
 * fastest. `everyStep` keeps each edit as a step of its own, as vipbuf always does here.
 */
export async function loadCodeMirror({ everyStep = false } = {}) {
  const { EditorState, Text } = await import('@codemirror/state');
  const { history } = await import('@codemirror/commands');
  const extensions = history(everyStep ? { minDepth: 1e9, joinToEvent: () => false } : {});
  const textOf = (text) => Text.of(text.split('\n'));
  return { textOf, stateOf: (text) => EditorState.create({ doc: textOf(text), extensions }) };
}
