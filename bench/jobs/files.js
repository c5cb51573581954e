// Work on a big file, from opening it on.
import fs, { copyFileSync, rmSync, statSync } from 'node:fs';
import { openFile } from '../../dist/index.js';

function onFile(path, work) {
  return () => {
    let buffer;
    let result;
    return {
      run: () => (result = work((buffer = openFile(path)))),
      output: () => result,
      end: () => buffer.Close(),
    };
  };
}

/** With `other`, that file is opened first, so that V8 has compiled the code, as in an editor that is running. */
export function firstLines({ path, other }) {
  const read = (buffer) => `${[...buffer.Lines(0, 50)].join('\n')}\n`;
  if (other) {
    const buffer = openFile(other);
    read(buffer);
    buffer.Close();
  }
  return onFile(path, read);
}

export function bytesForFirstLines({ path }) {
  const { readSync } = fs;
  let bytes = 0;
  fs.readSync = (...args) => {
    const count = readSync(...args);
    bytes += count;
    return count;
  };
  const setUp = onFile(path, (buffer) => [...buffer.Lines(0, 50)].length === 50 && bytes > 0);
  return () => ({ ...setUp(), figures: () => ({ readMb: bytes / 2 ** 20 }) });
}

export const countLines = ({ path }) => onFile(path, (buffer) => `${buffer.GetNumberOfLines() - 1}\n`);

export const findLiteral = ({ path, literal }) =>
  onFile(path, (buffer) => buffer.FindOccurrence(literal)?.text ?? '');

export const countMatches = ({ path, pattern }) =>
  onFile(path, (buffer) => `${buffer.CountOccurrences(new RegExp(pattern))}\n`);

function onCopy(path, work) {
  const copy = `${path}.copy`;
  return () => {
    copyFileSync(path, copy);
    let buffer;
    let check;
    return {
      run() {
        check = work((buffer = openFile(copy)));
      },
      output: () => check(statSync(copy).size - statSync(path).size),
      end: () => (buffer.Close({ discard: true }), rmSync(copy)),
    };
  };
}

/** Gives true if the file grew by just the two characters. */
export const editBothEnds = ({ path }) =>
  onCopy(path, (buffer) => {
    buffer.Insert('<');
    buffer.SetModificationPosition(buffer.GetLastLineIndex(), 0);
    buffer.Insert('>');
    buffer.Save();
    return (growth) => growth === 2;
  });

/** Gives true if there were millions of matches, all were saved, and one undo took them all back. */
export const replaceAllAndSave = ({ path }) =>
  onCopy(path, (buffer) => {
    const count = buffer.ReplaceAll('worker', 'workers');
    buffer.Save();
    return (growth) =>
      growth === count && buffer.Undo() && buffer.CountOccurrences('workers') === 0 && !buffer.CanUndo();
  });

/** Gives true if an edit at the end of a file of more than 4 GB is saved where it belongs. */
export const editPast4Gb =
  ({ path }) =>
  () => {
    let found;
    const run = () => {
      const buffer = openFile(path);
      const line = buffer.GetLastLineIndex() - 1;
      buffer.SetLineText(line, `é ${buffer.GetLineText(line)}`);
      const [offset, text] = [buffer.GetOffset(line, 0), buffer.GetLineText(line)];
      buffer.Save();
      buffer.Close();
      const saved = openFile(path, { readOnly: true });
      found = offset > 2 ** 32 && saved.GetText(offset, offset + text.length) === text;
      saved.Close();
    };
    return { run, output: () => found, end: () => rmSync(path) };
  };
