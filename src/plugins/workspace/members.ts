// The buffers of a workspace, and how a name leads to one.
import { standard, TextBuffer, VipbufError, check } from '../../buffer/index.js';
import type { BufferWith } from '../../buffer/index.js';
import { contextOf, isOwnBuffer, onBegin } from '../../buffer/joint/index.js';
import type { lsp } from '../lsp/index.js';
import { workspace } from './index.js';
import type { Context } from './index.js';
import { isInTrash } from './names.js';
import type { Names } from './names.js';
import type { Sharing } from './sharing.js';
import type { Disk } from './types.js';

export interface Member {
  readonly buffer: BufferWith<[typeof lsp]>;
  place: string;
  /** What messages call it: its place, or if it was deleted, its last one. */
  name: string;
  /** The URI that `add` was given, until it moves. */
  uri?: string | undefined;
  /** Its file, and what all names of that file have in common. */
  path?: string | undefined;
  identity?: string | undefined;
  /** How many times its text has changed since it joined. */
  changes: number;
}

/** Runs `work`, and adds the member's name to its error. */
export function naming<T>({ name }: Member, work: () => T): T {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof VipbufError) || cause.message.includes(name)) throw cause;
    throw new VipbufError(cause.code, `${name}: ${cause.message}`, { cause });
  }
}

export class Members {
  /** With those whose file was deleted, which an undo may bring back. */
  private readonly all: Map<Member, () => void> = new Map();
  private readonly byPlace: Map<string, Member> = new Map();
  private readonly byIdentity: Map<string, Member> = new Map();

  constructor(
    private readonly names: Names,
    private readonly disk: Disk | undefined,
    private readonly sharing: Sharing,
    private readonly enlist: (member: Member) => void,
  ) {}

  /** Those that are not closed. */
  list(): Member[] {
    return [...this.all.keys()].filter((member) => this.has(member));
  }

  findAny(test: (member: Member) => boolean): Member | undefined {
    for (const member of this.all.keys()) if (test(member)) return member;
    return undefined;
  }

  /** A buffer that was closed leaves when it is next looked at. */
  has(member: Member | undefined): member is Member {
    if (member && this.disk?.isClosed(member.buffer)) this.remove(member);
    return member !== undefined && this.all.has(member);
  }

  at(place: string): Member | undefined {
    const member = this.byPlace.get(place);
    return this.has(member) ? member : undefined;
  }

  /** Like `at`, and by the file's other names too. */
  find(place: string): Member | undefined {
    const { disk } = this;
    const here = this.at(place);
    const identity = !here && disk?.isPath(place) ? disk.identify(place) : undefined;
    const other = identity === undefined ? undefined : this.byIdentity.get(identity);
    if (!this.has(other) || isInTrash(other.place)) return here;
    // The number of a deleted file is used again.
    return disk?.identify(other.path as string) === identity ? other : undefined;
  }

  /** Those at a place or below it. */
  within(place: string): Member[] {
    const isThere = (each: Member): boolean => each.place === place || this.names.isInside(each.place, place);
    return [...this.all.keys()].filter((member) => isThere(member) && this.has(member));
  }

  add(place: string, buffer: TextBuffer, uri?: string): Member {
    if (!(buffer instanceof TextBuffer)) check.fail('The buffer', 'a buffer', buffer);
    if (!isOwnBuffer(buffer)) {
      throw new VipbufError(
        'INVALID_ARGUMENT',
        `The buffer for ${place} comes from another copy of vipbuf than the workspace. Make both with one copy. "npm ls vipbuf" lists the copies.`,
      );
    }
    if (contextOf(buffer, 'workspace')) {
      throw new VipbufError(
        'INVALID_STATE',
        `The buffer for ${place} is in a workspace already. Remove it from that one first.`,
      );
    }
    const member: Member = { buffer: buffer as Member['buffer'], place, name: place, uri, changes: 0 };
    buffer.LoadAndExpandWith(workspace);
    const context = contextOf(buffer, 'workspace') as Context;
    const stops = [
      this.sharing.join(buffer),
      this.disk?.watch(buffer, () => this.followFile(member)),
      context.observe(() => member.changes++),
    ];
    const leave = (): void => {
      if (!this.all.delete(member)) return;
      this.unlist(member);
      onBegin(buffer, undefined);
      for (const stop of stops) stop?.();
    };
    context.onUnload(leave);
    onBegin(buffer, () => this.enlist(member));
    this.all.set(member, leave);
    this.moveTo(member, place, uri);
    return member;
  }

  remove(member: Member): void {
    if (!this.all.has(member)) return;
    this.all.get(member)?.();
    const { buffer } = member;
    // By this name, a plugin of the program's own would be unloaded first.
    if (buffer.GetPlugins().filter((name) => name === 'workspace').length === 1)
      standard(buffer).UnloadPlugin('workspace');
  }

  moveTo(member: Member, place: string, uri?: string): void {
    this.unlist(member);
    const path = this.disk?.pathOf(member.buffer);
    const identity = path === undefined || isInTrash(place) ? undefined : this.disk?.identify(path);
    Object.assign(member, { place, uri, path, identity, name: isInTrash(place) ? member.name : place });
    this.byPlace.set(place, member);
    if (identity !== undefined) this.byIdentity.set(identity, member);
  }

  /** A save makes a new file, and `SaveAs` also gives it another name. */
  private followFile(member: Member): void {
    const path = this.disk?.pathOf(member.buffer);
    if (path === undefined || path === member.path) this.moveTo(member, member.place, member.uri);
    else this.moveTo(member, path);
  }

  private unlist(member: Member): void {
    const { place, identity = '' } = member;
    if (this.byPlace.get(place) === member) this.byPlace.delete(place);
    if (this.byIdentity.get(identity) === member) this.byIdentity.delete(identity);
  }
}
