// Editing through keys, at many cursors, and beside another author.
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { randomBelow } from '../inputs.js';

const load = (dist = fileURLToPath(new URL('../../dist', import.meta.url))) =>
  import(pathToFileURL(join(dist, 'index.js')));

const CODE = Array.from({ length: 5000 }, (_, line) => `let value${line} = compute(total, ${line});\n`).join(
  '',
);
const ROUNDS = 1000;

/** What a person does at one place, again and again: go there, type, and then one of the less usual things. */
function day() {
  const random = randomBelow(7);
  return Array.from({ length: ROUNDS }, () => [
    ['goto', random(4000)],
    ['key', 'Enter'],
    ...[...'const sum = first + second'].map((text) => ['type', text]),
    ['key', 'Ctrl+Backspace'],
    ['key', ['Alt+Up', 'Alt+Down'][random(2)]],
    ['key', 'Ctrl+Z'],
    ['replace', 'total', 'amount'],
  ]).flat();
}

export async function vipbufDay({ draws, slowest }) {
  const { createBuffer } = await load();
  const steps = day();
  return () => {
    const buffer = createBuffer({ text: CODE });
    const view = draws ? buffer.CreateView({ rows: 50, columns: 120 }) : undefined;
    const times = [];
    const act = ([kind, first, second]) => {
      if (kind === 'goto') buffer.SetModificationPosition(first, buffer.GetLineLength(first));
      else if (kind === 'type') buffer.HandleKey({ key: first }, view);
      else if (kind === 'key') buffer.HandleKey(first, view);
      else buffer.ReplaceOccurrence(first, second);
      view?.getRows();
    };
    const timed = (step) => {
      const start = performance.now();
      act(step);
      times.push(performance.now() - start);
    };
    return {
      run: () => steps.forEach(slowest ? timed : act),
      output: () => buffer.GetText(),
      figures: () => slowest && { ms: times.sort((a, b) => b - a)[Math.floor(times.length / 1000)] },
    };
  };
}

export async function codeMirrorDay() {
  const { EditorState } = await import('@codemirror/state');
  const commands = await import('@codemirror/commands');
  const keys = {
    Enter: commands.insertNewline,
    'Ctrl+Backspace': commands.deleteGroupBackward,
    'Alt+Up': commands.moveLineUp,
    'Alt+Down': commands.moveLineDown,
    'Ctrl+Z': commands.undo,
  };
  const steps = day();
  return () => {
    const target = {
      state: EditorState.create({ doc: CODE, extensions: commands.history() }),
      dispatch: (transaction) => (target.state = transaction.state),
    };
    const update = (spec) => (target.state = target.state.update(spec).state);
    const replaceNext = (sought, insert) => {
      const { doc, selection } = target.state;
      for (let from = selection.main.head; from <= doc.length; from = doc.lineAt(from).to + 1) {
        const line = doc.lineAt(from);
        const found = line.from + line.text.indexOf(sought, from - line.from);
        if (found < line.from) continue;
        const changes = { from: found, to: found + sought.length, insert };
        return update({ changes, selection: { anchor: found + insert.length } });
      }
    };
    const act = ([kind, first, second]) => {
      if (kind === 'goto') update({ selection: { anchor: target.state.doc.line(first + 1).to } });
      else if (kind === 'type') update({ ...target.state.replaceSelection(first), userEvent: 'input.type' });
      else if (kind === 'key') keys[first](target);
      else replaceNext(first, second);
    };
    return { run: () => steps.forEach(act), output: () => target.state.doc.toString() };
  };
}

export async function cursors({ dist, count }) {
  const { createBuffer } = await load(dist);
  return () => {
    const buffer = createBuffer({ text: 'one two\n'.repeat(count) });
    buffer.SetSelections(Array.from({ length: count }, (_, line) => [line, 3]));
    const run = () => {
      for (const key of ['a', 'b', 'Backspace', 'ArrowRight', 'c']) buffer.HandleKey({ key });
    };
    return { run, output: () => buffer.GetText() };
  };
}

const KEYS = 5000;
const SHARED = 'x'.repeat(99).concat('\n').repeat(1000);

/** The user types at the end, and after each key someone else inserts somewhere before it. */
function together(type, insertOutside, undoAll) {
  const random = randomBelow(11);
  for (let key = 0; key < KEYS; key++) {
    type(SHARED.length + 2 * key, 'abcde'[key % 5]);
    insertOutside(random(SHARED.length), '#');
  }
  undoAll();
}

export async function vipbufTogether() {
  const { createBuffer } = await load();
  return () => {
    const buffer = createBuffer({ text: SHARED });
    const insert = (at, text) => buffer.Replace(at, at, text);
    const outside = (at, text) => buffer.Transact({ history: false }, () => insert(at, text));
    return { run: () => together(insert, outside, () => buffer.Undo(KEYS)), output: () => buffer.GetText() };
  };
}

export async function codeMirrorTogether() {
  const { EditorState, Transaction } = await import('@codemirror/state');
  const { history, undo } = await import('@codemirror/commands');
  const annotations = Transaction.addToHistory.of(false);
  return () => {
    let state = EditorState.create({ doc: SHARED, extensions: history({ minDepth: KEYS }) });
    const type = (from, insert) => (state = state.update({ changes: { from, insert } }).state);
    const outside = (from, insert) =>
      (state = state.update({ changes: { from, insert }, annotations }).state);
    const undoAll = () => {
      while (undo({ state, dispatch: (transaction) => (state = transaction.state) }));
    };
    return { run: () => together(type, outside, undoAll), output: () => state.doc.toString() };
  };
}
