import { closeSync } from 'node:fs';
import { chunksOf, openNameless } from '../bytes.js';
import { writeAll } from '../terminal.js';

const MOST_BYTES_IN_MEMORY = 2 ** 20;

/** Holds a hunk until its header, which counts its lines, can be written. A big one goes to a nameless file. */
export class Spool {
  private text: string = '';
  private file: number | undefined;

  /** Takes a string of one character a byte. */
  add(bytes: string): void {
    this.text += bytes;
    if (this.text.length > MOST_BYTES_IN_MEMORY) writeAll((this.file ??= openNameless()), this.takeText());
  }

  drain(write: (bytes: Uint8Array) => void): void {
    const { file } = this;
    if (file !== undefined) {
      for (const chunk of chunksOf(file)) write(chunk);
      closeSync(file);
      this.file = undefined;
    }
    write(this.takeText());
  }

  private takeText(): Buffer {
    const bytes = Buffer.from(this.text, 'latin1');
    this.text = '';
    return bytes;
  }
}
