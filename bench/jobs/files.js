// Work on a big file, from opening it on.
import fs, { appendFileSync, copyFileSync, rmSync, statSync } from 'node:fs';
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

/**
 * Gives true if a search from the start finds the file's last line, and an edit there is saved where it
 * belongs. The log is ASCII, so its size says where that is. The log itself is edited, and then deleted.
 */
export const editHugeFile =
  ({ path }) =>
  () => {
    const [oldLine, newLine] = ['connection refused', 'connexion refusée'];
    const offset = statSync(path).size;
    appendFileSync(path, `${oldLine}\n`);
    let isRight;
    const run = () => {
      const buffer = openFile(path);
      const last = buffer.GetLastLineIndex() - 1;
      const { line } = buffer.FindOccurrence(oldLine);
      buffer.SetLineText(line, newLine);
      buffer.Save();
      buffer.Close();
      const saved = openFile(path, { readOnly: true });
      isRight =
        line === last && saved.GetOffset(line, 0) === offset && saved.GetText(offset) === `${newLine}\n`;
      saved.Close();
    };
    return { run, output: () => isRight, end: () => rmSync(path) };
  };
