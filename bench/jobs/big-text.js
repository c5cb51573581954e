// Work on a big text that is wholly in memory.
import { readFileSync } from 'node:fs';
import { createBuffer } from '../../dist/index.js';
import { randomBelow } from '../inputs.js';
import { loadCodeMirror, loadPieceTree } from '../peers.js';

const EDITS = 100_000;
const READS = 500_000;

/** `open(text)` gives `{ replace, line, scan, text }`, with lines counted from 0. */
function job(open, { path, work }) {
  const text = readFileSync(path, 'utf8');
  let lineCount = 0;
  for (let at = 0; at >= 0; at = text.indexOf('\n', at + 1)) lineCount++;
  return () => {
    const model = open(text);
    const random = randomBelow(5);
    // Reading a character of each line keeps a lazy string from passing for a line that was read.
    let sum = 0;
    const take = (line) => (sum += line.length + (line.charCodeAt(line.length >> 1) | 0));
    const runs = {
      edits() {
        for (let edit = 0; edit < EDITS; edit++) model.replace(random(text.length - 10), edit % 3, 'abc');
      },
      reads() {
        for (let read = 0; read < READS; read++) take(model.line(random(lineCount)));
      },
      scan: () => model.scan(take),
    };
    return { run: runs[work], output: () => (work === 'edits' ? model.text() : sum) };
  };
}

export function vipbuf(args) {
  return job((text) => {
    const buffer = createBuffer({ text });
    return {
      replace: (at, deleted, insert) => buffer.Replace(at, at + deleted, insert),
      line: (line) => buffer.GetLineText(line),
      scan(take) {
        for (const line of buffer.Lines()) take(line);
      },
      text: () => buffer.GetText(),
    };
  }, args);
}

export async function codeMirror(args) {
  const { stateOf } = await loadCodeMirror();
  return job((text) => {
    let state = stateOf(text);
    return {
      replace: (from, deleted, insert) =>
        (state = state.update({ changes: { from, to: from + deleted, insert } }).state),
      line: (line) => state.doc.line(line + 1).text,
      scan(take) {
        for (const lines = state.doc.iterLines(); !lines.next().done;) take(lines.value);
      },
      text: () => state.doc.toString(),
    };
  }, args);
}

export async function pieceTree(args) {
  const create = await loadPieceTree(args.folder);
  return job((text) => {
    const { tree, replace, text: whole } = create(text);
    return {
      replace,
      line: (line) => tree.getLineContent(line + 1),
      scan(take) {
        for (let line = 1, count = tree.getLineCount(); line <= count; line++)
          take(tree.getLineContent(line));
      },
      text: whole,
    };
  }, args);
}
