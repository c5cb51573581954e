import { Snapshot } from '../../buffer/index.js';
import type { Format } from '../encoding/format.js';
import { io } from '../io.js';
import type { Entry } from '../journal/records.js';
import type { Steps } from '../steps.js';
import { PrivateStore } from '../store/byte-store.js';
import { FileSource } from '../store/source.js';

const WINDOW = 16 * 1024;

const windowAt = (text: Snapshot, at: number): string => text.GetText(at, text.ClampOffset(at + WINDOW));

function afterLine(text: Snapshot, at: number): number {
  const next = text.GetPosition(at)[0] + 1;
  return text.HasLine(next) ? text.GetOffset(next, 0) : text.GetLength();
}

/**
 * The changes that turn what a saved file reads as into the text that was saved, with the same bytes.
 * A journal that starts from that file begins with them, or its offsets would be wrong.
 */
export function* findMends(text: Snapshot, path: string, format: Format): Steps<Entry[]> {
  const store = new PrivateStore(io.open(path, 'read'), path);
  try {
    const saved = Snapshot.from(new FileSource(store, io.fstat(store.fd).size, format));
    const mends: Entry[] = [];
    for (let at = 0, savedAt = 0; ; yield) {
      const wanted = windowAt(text, at);
      const found = windowAt(saved, savedAt);
      if (wanted === '' && found === '') return mends;
      let same = wanted === found ? wanted.length : 0;
      while (same < wanted.length && wanted[same] === found[same]) same++;
      at += same;
      savedAt += same;
      if (wanted === found) continue;
      // Where CR ends lines, two breaks may have become one, and no line is a safe place to go on from.
      if (format.lineEnding === '\r') return [0, saved.GetLength(), text];
      const [end, savedEnd] = [afterLine(text, at), afterLine(saved, savedAt)];
      mends.push(at, at + savedEnd - savedAt, text.Slice(at, end));
      [at, savedAt] = [end, savedEnd];
    }
  } finally {
    store.release();
  }
}
