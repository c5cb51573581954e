import { check, VipbufError } from '../../buffer/index.js';
import type { TextBuffer } from '../../buffer/index.js';
import { isInCommand } from '../../buffer/joint/index.js';
import { EditApplication } from './apply-edit.js';
import { Joint } from './joint.js';
import { Members } from './members.js';
import type { Member } from './members.js';
import { Mover } from './moves.js';
import { isInTrash, Names, textOf } from './names.js';
import { Sharing } from './sharing.js';
import { Step } from './step.js';
import type { Disk, DocumentName, Workspace, WorkspaceEdit, WorkspaceOptions } from './types.js';

export class BufferGroup implements Workspace {
  private readonly names: Names;
  private readonly sharing: Sharing;
  private readonly members: Members;
  private readonly mover: Mover;
  private readonly versionOf: WorkspaceOptions['versionOf'];
  /** The options of the buffers that it makes. */
  private readonly defaults: object;
  private readonly done: Step[] = [];
  private readonly undone: Step[] = [];
  /** The transaction whose work is running. */
  private joint: Joint | undefined;

  constructor(
    options: WorkspaceOptions | undefined,
    createBuffer: (options: object) => TextBuffer,
    private readonly disk?: Disk,
  ) {
    const { root, versionOf, ...defaults } = check.options(options, 'The options');
    this.versionOf = versionOf === undefined ? undefined : check.callback(versionOf, 'versionOf');
    this.defaults = defaults;
    this.names = new Names(disk, root);
    this.sharing = new Sharing();
    this.members = new Members(this.names, disk, this.sharing, (member) => this.joint?.enlist(member));
    this.mover = new Mover(this.members, disk, () => createBuffer(defaults));
  }

  get buffers(): Map<string, TextBuffer> {
    return new Map(this.present().map(({ uri, place, buffer }) => [uri ?? this.names.uriOf(place), buffer]));
  }

  open(name: DocumentName, options?: object): TextBuffer {
    const given = check.options(options, 'The options');
    return this.openAt(this.names.placeOf(textOf(name, 'The name')), given).buffer;
  }

  add<Added extends TextBuffer>(uri: DocumentName, buffer: Added): Added {
    const name = textOf(uri, 'The URI');
    const place = this.names.placeOf(name);
    const path = buffer && this.disk?.pathOf(buffer);
    const holder = this.members.find(place) ?? (path ? this.members.find(path) : undefined);
    if (holder && holder.buffer !== (buffer as TextBuffer))
      throw new VipbufError(
        'OCCUPIED',
        `The workspace has a buffer for ${holder.name}. Remove that one first.`,
      );
    if (holder?.place !== place) this.members.add(place, buffer, name);
    return buffer;
  }

  remove(name: DocumentName): boolean {
    this.checkAtRest('remove');
    const member = this.members.find(this.names.placeOf(textOf(name, 'The name')));
    if (member) this.members.remove(member);
    return member !== undefined;
  }

  transact<T>(work: () => T): T {
    check.callback(work, 'The work of a transaction');
    return this.asStep('transact', () => {
      const result = work();
      if (!(result instanceof Promise)) return result;
      throw new VipbufError(
        'INVALID_ARGUMENT',
        'transact cannot wait for an async function. Await what you need first, and then call it.',
      );
    });
  }

  applyEdit(edit: WorkspaceEdit): void {
    const { names, members, mover, versionOf } = this;
    const opened: Member[] = [];
    const open = (place: string): Member =>
      members.find(place) ?? opened[opened.push(this.openAt(place)) - 1];
    try {
      this.asStep('applyEdit', (joint) =>
        new EditApplication({ names, members, mover, versionOf, open }, joint).run(edit),
      );
    } catch (error) {
      for (const member of opened) this.dismiss(member, false);
      throw error;
    }
  }

  undo(): boolean {
    return this.travel('undo', this.done, this.undone);
  }

  redo(): boolean {
    return this.travel('redo', this.undone, this.done);
  }

  canUndo(): boolean {
    return this.done.length > 0;
  }

  canRedo(): boolean {
    return this.undone.length > 0;
  }

  saveAll(options?: { readonly force?: boolean }): string[] {
    const { force = false } = check.options(options, 'The options', ['force']);
    check.boolean(force, 'force');
    this.checkAtRest('saveAll');
    const buffers = this.present().map(({ buffer }) => buffer);
    return this.disk?.save(buffers, force) ?? [];
  }

  close(options?: { readonly discard?: boolean }): void {
    const { discard = false } = check.options(options, 'The options', ['discard']);
    check.boolean(discard, 'discard');
    this.checkAtRest('close');
    for (const member of this.members.list()) this.dismiss(member, discard);
    this.done.length = this.undone.length = 0;
    this.disk?.emptyTrash();
  }

  private present(): Member[] {
    return this.members.list().filter(({ place }) => !isInTrash(place));
  }

  private dismiss(member: Member, discard: boolean): void {
    this.disk?.close(member.buffer, discard);
    this.members.remove(member);
  }

  private openAt(place: string, options?: object): Member {
    const { disk, members } = this;
    const held = members.find(place);
    if (held) return held;
    if (disk?.isPath(place)) return members.add(place, disk.open(place, { ...this.defaults, ...options }));
    throw new VipbufError(
      'OPEN_FAILED',
      `The workspace has no buffer for ${place}, which is not a file that it can open. Call add(uri, buffer) first.`,
    );
  }

  private checkAtRest(what: string): void {
    const busy = this.joint ? undefined : this.members.findAny(({ buffer }) => isInCommand(buffer));
    if (!this.joint && !busy) return;
    const where = busy ? `a command of ${busy.name}` : 'transact';
    throw new VipbufError(
      'INVALID_STATE',
      `${what} cannot run inside ${where}, because its edits could still be rolled back. Call it afterwards.`,
    );
  }

  /** Runs `work` as a new step, or as part of the one under way. */
  private asStep<T>(what: string, work: (joint: Joint) => T): T {
    const { joint: outer } = this;
    if (outer) return outer.attempt(() => work(outer));
    return this.run(what, true, work, (joint) => {
      const step = new Step(joint);
      if (step.isEmpty) return;
      this.done.push(step);
      this.undone.length = 0;
    });
  }

  private travel(what: 'undo' | 'redo', from: Step[], to: Step[]): boolean {
    const step = from.at(-1);
    if (!step) return (this.checkAtRest(what), false);
    const work = (joint: Joint): (() => void) => step.travel(joint, what === 'redo', this.members, this.disk);
    this.run(what, false, work, (_, noteEdits) => {
      noteEdits();
      to.push(from.pop() as Step);
    });
    return true;
  }

  /** `record` runs once all buffers have committed, and before any listener. */
  private run<T>(
    what: string,
    asStep: boolean,
    work: (joint: Joint) => T,
    record: (joint: Joint, result: T) => void,
  ): T {
    this.checkAtRest(what);
    const joint = (this.joint = new Joint(this.mover, this.sharing));
    try {
      const result = joint.attempt(() => {
        const made = work(joint);
        joint.prepare();
        return made;
      });
      this.joint = undefined;
      joint.commit(asStep);
      record(joint, result);
      return result;
    } finally {
      this.joint = undefined;
      joint.release();
    }
  }
}
