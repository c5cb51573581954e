// Creating, renaming and deleting are all one thing: a move, where the trash is a place too. So each has an inverse.
import { VipbufError } from '../../buffer/index.js';
import type { TextBuffer } from '../../buffer/index.js';
import type { Members } from './members.js';
import { isInTrash, trashSlot } from './names.js';
import type { Disk } from './types.js';

export interface Move {
  readonly from: string;
  readonly to: string;
  /** The topmost folder that had to be made when it was last made or taken back. */
  madeFolder?: string | undefined;
}

export class Mover {
  private slots: number = 0;

  constructor(
    private readonly members: Members,
    private readonly disk: Disk | undefined,
    private readonly createBuffer: () => TextBuffer,
  ) {}

  /** What is at a place, on disk or only in buffers. */
  look(place: string): ReturnType<Disk['look']> {
    const onDisk = this.disk?.look(place);
    if (onDisk) return onDisk;
    const inMemory = this.members.within(place).filter(({ path }) => path === undefined);
    const isFolder = inMemory.some((member) => member.place !== place);
    return inMemory.length > 0
      ? { isFolder, isEmpty: !isFolder && inMemory[0].buffer.GetLength() === 0 }
      : undefined;
  }

  newSlot(): string {
    return trashSlot(++this.slots);
  }

  /** Makes a file or a folder, and returns the move that would have brought it there. Only a disk has empty folders. */
  create(place: string, isFolder: boolean): Move | undefined {
    const move: Move = { from: this.newSlot(), to: place };
    if (this.disk?.isPath(place)) move.madeFolder = this.disk.create(place, isFolder);
    else if (isFolder) return undefined;
    else this.members.add(place, this.createBuffer());
    return move;
  }

  make(move: Move, back: boolean): void {
    const { disk, members } = this;
    const [from, to] = back ? [move.to, move.from] : [move.from, move.to];
    if (!this.look(from)) {
      const what = isInTrash(from) ? `The deleted ${to}` : from;
      throw new VipbufError('FILE_CHANGED', `${what} no longer exists. Nothing was changed.`);
    }
    // Where case is ignored, a name with other capitals leads to the same file.
    const isRespelled = disk?.isPath(to) && disk.resolve(to, undefined, 'keep') === from;
    if (!isRespelled && (this.look(to) || members.at(to)))
      throw new VipbufError('FILE_CHANGED', `${to} exists already. Move, delete or close it, and try again.`);
    const moving = members.within(from);
    if (disk?.look(from)) {
      const buffers = moving.map(({ buffer }) => buffer);
      const made = disk.move(from, to, buffers);
      if (move.madeFolder) disk.prune(from, move.madeFolder);
      move.madeFolder = made;
    }
    for (const member of moving) members.moveTo(member, to + member.place.slice(from.length));
  }
}
