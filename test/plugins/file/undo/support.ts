import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openFile } from 'vipbuf';
import { temporaryFolder } from '../../../support/index.js';

/** A file in one subfolder, with its state folder as another. */
export class Place {
  #opened = new Set();

  constructor(content, options, folder = temporaryFolder()) {
    this.folder = folder;
    this.stateFolder = join(folder, 'state');
    this.path = join(folder, 'files', 'text.txt');
    this.options = options;
    for (const part of ['files', 'state']) mkdirSync(join(this.folder, part));
    this.write(content);
    onTestFinished(() => this.#opened.forEach((buffer) => buffer.Close({ discard: true })));
  }

  get undoPath() {
    const name = readdirSync(this.stateFolder).find((each) => each.endsWith('_undo.log'));
    return name && join(this.stateFolder, name);
  }

  write(content) {
    writeFileSync(this.path, content);
  }

  open(options, path = this.path) {
    const buffer = openFile(path, {
      undoFile: true,
      stateFolder: this.stateFolder,
      ...this.options,
      ...options,
    });
    this.#opened.add(buffer);
    return buffer;
  }

  /** Opens the file, does the work, saves and closes. */
  edit(work, options) {
    const buffer = this.open(options);
    work(buffer);
    buffer.Save();
    buffer.Close();
  }

  /** Ends a buffer as a kill would: its state folder stays as it is now, but for the lock. */
  kill(buffer) {
    const copy = join(this.folder, 'copy');
    cpSync(this.stateFolder, copy, { recursive: true, filter: (path) => !path.includes('.vipbuf-claim') });
    buffer.Close({ discard: true });
    rmSync(this.stateFolder, { recursive: true });
    cpSync(copy, this.stateFolder, { recursive: true });
    rmSync(copy, { recursive: true });
  }
}

export const append = (text) => (buffer) => buffer.Replace(buffer.GetLength(), buffer.GetLength(), text);

export const warningsOf = (buffer) => buffer.GetFileInfo().warnings;

/** The present text, and that after each undo. */
export function undoAll(buffer, read = () => buffer.GetText()) {
  const texts = [read()];
  while (buffer.Undo()) texts.push(read());
  return texts;
}
