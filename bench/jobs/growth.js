// Each job does its work at `size`, and the runner compares sizes ten times apart.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createBuffer, openFile } from '../../dist/index.js';
import { generatedEdits, randomBelow } from '../inputs.js';

const KEYS = 50_000;
const LINE = 'the quick brown fox jumps over the lazy dog\n';

function typeAt(buffer, line, character) {
  buffer.SetModificationPosition(line, character);
  const run = () => {
    for (let key = 0; key < KEYS; key++) {
      buffer.Insert(key % 2 ? 'a' : 'b ');
      if (key % 5 === 0) buffer.Backspace();
      if (key % 7 === 0) buffer.MoveRight();
      if (key % 50 === 0) buffer.MoveToPreviousWord();
    }
  };
  return { run, output: () => buffer.GetLength() };
}

export const text =
  ({ size }) =>
  () =>
    typeAt(createBuffer({ text: LINE.repeat(size) }), size / 2, 9);

export const lineLength =
  ({ size }) =>
  () =>
    typeAt(createBuffer({ text: 'word '.repeat(size / 5) }), 0, size / 2);

export const markers =
  ({ size }) =>
  () => {
    const buffer = createBuffer({ text: LINE.repeat(100_000) });
    const random = randomBelow(3);
    for (let marker = 0; marker < size; marker++) buffer.AddMarker(random(100_000), random(LINE.length));
    return typeAt(buffer, 50_000, 9);
  };

export const cursors =
  ({ size }) =>
  () => {
    const buffer = createBuffer({ text: LINE.repeat(size) });
    buffer.SelectAllOccurrences('fox');
    const run = () => [...'a cat'].forEach((key) => buffer.ForEachSelection(() => buffer.Insert(key)));
    return { run, output: () => buffer.GetLength() };
  };

function replay(buffer, edits) {
  for (const [at, deleted, insert] of edits) buffer.Replace(at, at + deleted, insert);
}

export function history({ size }) {
  const edits = generatedEdits(size);
  return () => {
    const buffer = createBuffer();
    return {
      run: () => (replay(buffer, edits), buffer.Undo(size), buffer.Redo(size)),
      output: () => buffer.GetLength(),
    };
  };
}

export function journal({ size, folder }) {
  const edits = generatedEdits(size);
  const path = join(folder, 'journaled.txt');
  return () => {
    writeFileSync(path, '');
    let buffer = openFile(path);
    const run = () => {
      replay(buffer, edits);
      buffer.Close();
      buffer = openFile(path);
    };
    return {
      run,
      output: () => buffer.GetLength(),
      end: () => (buffer.Close({ discard: true }), rmSync(path)),
    };
  };
}
