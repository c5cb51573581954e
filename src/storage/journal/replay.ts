import { check } from '../../buffer/index.js';
import type { Piece, Position, Snapshot, SourceChunk, TextBuffer } from '../../buffer/index.js';
import type { Format } from '../encoding/format.js';
import { exactTextOf, plainText } from '../store/chunk.js';
import { snapshotOf } from '../store/spill.js';
import type { SpillFile } from '../store/spill.js';
import type { Item } from './records.js';

/** Text up to this length is inserted as a string. */
const SHORT = 16 * 1024;

/** The new text of one change, which may be far bigger than memory. */
class Insertion {
  private readonly chunks: SourceChunk[] = [];
  private text: string = '';

  constructor(private readonly spill: SpillFile) {}

  add(piece: Piece): void {
    if (typeof piece === 'string') {
      this.text += piece;
      if (this.text.length > SHORT) this.endText();
    } else {
      const whole = piece.to - piece.from === piece.chunk.length;
      this.addChunk(whole ? piece.chunk : this.spill.keep(exactTextOf([piece])));
    }
  }

  addChunk(chunk: SourceChunk): void {
    this.endText();
    if (chunk.length > 0) this.chunks.push(chunk);
  }

  take(): string | Snapshot {
    if (this.chunks.length === 0) return this.text;
    this.endText();
    return snapshotOf(this.chunks);
  }

  private endText(): void {
    if (this.text !== '') this.chunks.push(this.spill.keep(plainText(this.text)));
    this.text = '';
  }
}

/** Makes the commands of a journal again, each as one undo step. */
export class Replay {
  private readonly base: Snapshot;
  private item: Item | undefined;
  private lastEnd: number | undefined;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly items: Iterator<Item, void, void>,
    private readonly spill: SpillFile,
    private readonly setFormat: (format: Format) => void,
  ) {
    this.base = buffer.Snapshot();
  }

  /** Returns where the last change ended, if there was one. */
  run(): Position | undefined {
    while (this.advance() !== undefined) this.buffer.UndoGroup(() => this.command());
    this.buffer.SetModificationPosition(0, 0);
    return this.lastEnd === undefined ? undefined : this.buffer.GetPosition(this.lastEnd);
  }

  private advance(): Item | undefined {
    return (this.item = this.items.next().value as Item | undefined);
  }

  private command(): void {
    for (let item = this.item; item !== null; item = this.item) {
      if (typeof item === 'object' && 'format' in item) {
        this.setFormat(item.format);
        this.advance();
      } else {
        this.change(check.index(item, 'The start of a change'), check.index(this.advance(), 'Its end'));
      }
    }
  }

  private change(from: number, to: number): void {
    const { buffer } = this;
    // An undo may part two halves that an edit had made a pair. Replace would not, so it is given both.
    const before = this.splitsPair(from) ? buffer.GetText(from - 1, from) : '';
    const after = this.splitsPair(to) ? buffer.GetText(to, to + 1) : '';
    const insertion = new Insertion(this.spill);
    insertion.add(before);
    for (let item = this.advance(); item !== null && item !== undefined; item = this.advance()) {
      if (typeof item === 'string') insertion.add(item);
      else if (typeof item === 'number' || 'format' in item) break;
      else if ('copy' in item) for (const piece of this.base.Pieces(...item.copy)) insertion.add(piece);
      else insertion.addChunk(this.spill.keep(item));
    }
    insertion.add(after);
    const text = insertion.take();
    const [start, end] = [from - before.length, to + after.length];
    const length = typeof text === 'string' ? text.length : text.GetLength();
    // Replace skips text that equals the old, though its bytes may differ. A change list does not skip a snapshot.
    if (
      length > 0 &&
      length === end - start &&
      (typeof text !== 'string' || text === buffer.GetText(start, end))
    ) {
      const list = buffer.CreateChangeList();
      list.add(start, end, typeof text === 'string' ? snapshotOf([this.spill.keep(plainText(text))]) : text);
      buffer.ApplyChanges(list);
    } else {
      buffer.Replace(start, end, text);
    }
    this.lastEnd = start + length;
  }

  private splitsPair(offset: number): boolean {
    if (offset === 0 || this.buffer.ClampOffset(offset + 1) <= offset) return false;
    return (this.buffer.GetText(offset - 1, offset + 1).codePointAt(0) as number) > 0xffff;
  }
}
