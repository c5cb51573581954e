// The cost of `undoFile`. Each job returns a function that sets up one run: { run, output, end }.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { openFile } from '../../dist/index.js';
import { readTrace } from '../inputs.js';

function placeIn(folder, text, undoFile) {
  const own = mkdtempSync(join(folder, 'history-'));
  const path = join(own, 'text.txt');
  writeFileSync(path, text);
  const stateFolder = join(own, 'state');
  mkdirSync(stateFolder);
  return {
    stateFolder,
    open: () => openFile(path, { undoFile, stateFolder }),
    remove: () => rmSync(own, { recursive: true }),
  };
}

const keyAt = (step) => (step % 50 === 49 ? '\n' : 'abcdefg '[step % 8]);

/** The same text either way: typed a key at a time in an earlier session, or never opened before. */
export function open({ steps, isTyped, folder }) {
  const keys = Array.from({ length: steps }, (_, step) => keyAt(step));
  const place = placeIn(folder, isTyped ? '' : keys.join(''), true);
  if (isTyped) {
    const typist = place.open();
    for (const key of keys) typist.Insert(key);
    typist.Save();
    typist.Close();
  }
  return () => {
    let buffer;
    return {
      run: () => (buffer = place.open()),
      output() {
        if (buffer.CanUndo() !== isTyped) throw new Error('The history is not what the job needs.');
        return buffer.GetText();
      },
      end() {
        buffer.Close();
        // Closing has stored a history.
        if (!isTyped)
          for (const name of readdirSync(place.stateFolder)) rmSync(join(place.stateFolder, name));
      },
    };
  };
}

/** Makes `count` edits, with a synced flush after every `flushEvery` and at the end. */
function flushing({ undoFile, flushEvery, folder }, text, count, edit) {
  return () => {
    const place = placeIn(folder, text, undoFile);
    const buffer = place.open();
    const run = () => {
      for (let at = 0; at < count; at++) {
        edit(buffer, at);
        if (at % flushEvery === flushEvery - 1) buffer.Flush();
      }
      buffer.Flush();
    };
    const end = () => (buffer.Close({ discard: true }), place.remove());
    return { run, output: () => buffer.GetText(), end };
  };
}

/** Every twentieth key is Backspace. */
export function type(args) {
  return flushing(args, '', args.keys, (buffer, at) =>
    at % 20 === 7 ? buffer.Backspace() : buffer.Insert(keyAt(at)),
  );
}

export function replay(args) {
  const { text, edits } = readTrace(args.trace);
  return flushing(args, text, edits.length, (buffer, at) => {
    const [from, deleted, inserted] = edits[at];
    buffer.Replace(from, from + deleted, inserted);
  });
}
