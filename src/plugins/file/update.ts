// Making a buffer's text that of its file by small changes, so that cursors, tags and ranges stay.
import { Snapshot, standard } from '../../buffer/index.js';
import type { ChangeList, Piece, TextBuffer } from '../../buffer/index.js';
import type { Exception } from '../../storage/encoding/exact.js';
import { SharedStore } from '../../storage/store/byte-store.js';
import { ExactChunk, exactTextOf } from '../../storage/store/chunk.js';
import type { FileSource } from '../../storage/store/source.js';

/** Diffing decodes both texts, where replacing only scans them. Above this many units that takes too long. */
export const MAX_UPDATED_LENGTH: number = 256 * 1024 * 1024;

/** The buffer keeps its old pieces wherever the texts are equal, so those must stay readable. */
export function canUpdate(buffer: TextBuffer, source: FileSource, path: string): boolean {
  if (source.size > MAX_UPDATED_LENGTH || buffer.ClampOffset(MAX_UPDATED_LENGTH + 1) > MAX_UPDATED_LENGTH)
    return false;
  for (const piece of buffer.Snapshot().Pieces()) {
    if (typeof piece === 'string') continue;
    // An abandoned source ends in a chunk that belongs to no store.
    if (!(piece.chunk instanceof ExactChunk)) return false;
    const store = piece.chunk.origin?.store;
    if (store instanceof SharedStore && (store.broken || store.name !== path)) return false;
  }
  return true;
}

const isPlain = (piece: Piece): boolean => typeof piece === 'string' || piece.chunk.isPlain();

/** Equal text may have other bytes, such as another line ending. This lists the units where it has. */
function listOtherBytes(list: ChangeList, text: Snapshot, source: FileSource): number {
  const wanted = Snapshot.from(source);
  const matters = (each: Exception): boolean => each[1] !== source.format.lineEnding;
  let [count, start, end] = [0, 0, 0];
  for (let index = 0, chunk; (chunk = source.chunk(index)); index++, start += chunk.length) {
    const pieces = [...text.Pieces(start, start + chunk.length)];
    if (chunk.isPlain() && pieces.every(isPlain)) continue;
    const unmatched = new Map<string, Exception>();
    for (const side of [pieces, [{ chunk, from: 0, to: chunk.length }]]) {
      for (const each of exactTextOf(side).exceptions.filter(matters))
        if (!unmatched.delete(each.join())) unmatched.set(each.join(), each);
    }
    for (const each of [...unmatched.values()].sort((one, other) => one[0] - other[0])) {
      const from = Math.max(end, start + each[0]);
      end = Math.max(end, start + each[0] + (each.length === 2 ? 1 : each[1]));
      if (from === end) continue;
      list.add(from, end, wanted.Slice(from, end));
      count++;
    }
  }
  return count;
}

/** A cursor whose text is gone on both sides has nothing to stay with, so it keeps its place in the line. */
export function keepingColumn(buffer: TextBuffer, update: () => void): void {
  const neighbours = (): string[] => {
    const at = buffer.GetOffset(...buffer.GetModificationPosition());
    return [buffer.GetText(Math.max(0, at - 1), at), buffer.GetText(at, buffer.ClampOffset(at + 1))];
  };
  const [[, character], before] = [buffer.GetModificationPosition(), neighbours()];
  update();
  if (neighbours().some((text, side) => text === before[side])) return;
  const line = buffer.GetModificationLine();
  buffer.SetModificationPosition(line, Math.min(character, buffer.GetLineLength(line)));
}

/** Afterwards a save would write exactly the source's bytes. */
export function updateFrom(buffer: TextBuffer, source: FileSource): void {
  standard(buffer).UpdateText(Snapshot.from(source));
  const list = buffer.CreateChangeList();
  if (listOtherBytes(list, buffer.Snapshot(), source) > 0) buffer.ApplyChanges(list);
}
