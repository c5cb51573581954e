// Applies an LSP WorkspaceEdit. Files are created, renamed and deleted first, in order, and each text edit is
// tied to its buffer at its place in that order. The text is edited last, since a buffer must be at rest to move.
import { check, standard, VipbufError } from '../../buffer/index.js';
import { contextOf } from '../../buffer/joint/index.js';
import type { TextEdit } from '../lsp/index.js';
import type { Joint } from './joint.js';
import { naming } from './members.js';
import type { Member, Members } from './members.js';
import type { Mover } from './moves.js';
import { textOf } from './names.js';
import type { Names } from './names.js';
import type { DocumentChange, WorkspaceEdit, WorkspaceOptions } from './types.js';

export interface EditSite {
  readonly names: Names;
  readonly members: Members;
  readonly mover: Mover;
  readonly versionOf: WorkspaceOptions['versionOf'];
  open(place: string): Member;
}

type Of<Kind> = Extract<DocumentChange, { kind: Kind }>;

function changesOf(edit: WorkspaceEdit): readonly DocumentChange[] {
  if (edit === undefined) check.fail('The edit', 'a WorkspaceEdit', edit);
  const { changes, documentChanges } = check.options(edit, 'The edit');
  if (Array.isArray(documentChanges)) return documentChanges as DocumentChange[];
  if (documentChanges !== undefined && documentChanges !== null)
    check.fail('documentChanges', 'an array', documentChanges);
  return Object.entries(check.options(changes ?? undefined, 'changes')).map(([uri, edits]) => ({
    textDocument: { uri },
    edits: edits as TextEdit[],
  }));
}

function refuse(problem: string): never {
  throw new VipbufError('INVALID_ARGUMENT', `${problem} Nothing was changed.`);
}

/** The version that the buffer's watchers last sent, or without one, how often it has changed in the workspace. */
function watchedVersion({ buffer, changes, name }: Member): number {
  const watchers = contextOf<object, { watchers?: Map<unknown, { latest: number }> }>(buffer, 'lsp')?.local
    .watchers;
  const versions = new Set([...(watchers?.values() ?? [])].map(({ latest }) => latest));
  if (versions.size > 1)
    refuse(`The watchers of ${name} are at different versions. Give createWorkspace the option versionOf.`);
  return [...versions][0] ?? changes;
}

export class EditApplication {
  private readonly texts: [Member, readonly TextEdit[]][] = [];

  constructor(
    private readonly site: EditSite,
    private readonly joint: Joint,
  ) {}

  run(edit: WorkspaceEdit): void {
    for (const change of changesOf(edit)) {
      if (typeof change !== 'object' || change === null)
        check.fail('Each document change', 'an object', change);
      if (!('kind' in change) || change.kind === undefined) this.queueText(change);
      else if (change.kind === 'create') this.create(change);
      else if (change.kind === 'rename') this.rename(change);
      else if (change.kind === 'delete') this.delete(change);
      else check.oneOf((change as { kind: string }).kind, '"kind"', ['create', 'rename', 'delete']);
    }
    for (const [member, edits] of this.texts)
      naming(member, () => standard(member.buffer).ApplyTextEdits(edits));
  }

  private placeOf(uri: string | undefined, what: string, lastLink: 'follow' | 'keep' | 'spell'): string {
    const { names, members } = this.site;
    const name = textOf(uri, what);
    const place = names.placeOf(name, lastLink);
    names.checkAllowed(name, place, members.at(place) !== undefined);
    return place;
  }

  private queueText(change: DocumentChange): void {
    const { names, versionOf } = this.site;
    const { textDocument, edits } = change as Extract<DocumentChange, { edits: unknown }>;
    const { uri, version } = check.options(textDocument, 'textDocument');
    const member = this.site.open(this.placeOf(uri, 'textDocument.uri', 'follow'));
    if (version !== undefined && version !== null) {
      const now = versionOf
        ? versionOf(member.buffer, member.uri ?? names.uriOf(member.place))
        : watchedVersion(member);
      if (version !== now) {
        throw new VipbufError(
          'INVALID_STATE',
          `The edit is for version ${version} of ${member.name}, which is at version ${now}. Nothing was changed. Ask the server again.`,
        );
      }
    }
    this.texts.push([member, edits]);
  }

  /** Says whether the change is to go on. */
  private makeRoom(place: string, options: Of<'create'>['options']): boolean {
    const { mover, members } = this.site;
    const found = mover.look(place);
    if (!found && members.at(place))
      refuse(`${place} is open, and another program has deleted it. Save or close it.`);
    if (!found) return true;
    if (options?.overwrite !== true)
      return options?.ignoreIfExists === true
        ? false
        : refuse(`${place} exists already. To replace it, set "overwrite" in the edit.`);
    if (found.isFolder && !found.isEmpty)
      refuse(`${place} is a folder with contents, and cannot be overwritten.`);
    this.joint.move({ from: place, to: mover.newSlot() });
    return true;
  }

  private create({ uri, options }: Of<'create'>): void {
    const place = this.placeOf(uri, '"uri"', 'keep');
    const move = this.makeRoom(place, options) && this.site.mover.create(place, /\/$/.test(uri));
    if (move) this.joint.moves.push({ move, back: false });
  }

  private rename({ oldUri, newUri, options }: Of<'rename'>): void {
    const { names, mover } = this.site;
    const [from, taken] = [this.placeOf(oldUri, 'oldUri', 'keep'), this.placeOf(newUri, 'newUri', 'keep')];
    const to = this.placeOf(newUri, 'newUri', 'spell');
    if (!mover.look(from)) refuse(`Cannot rename ${from}: it does not exist.`);
    if (names.isInside(to, from)) refuse(`Cannot move ${from} into itself.`);
    if (to !== from && (taken === from || this.makeRoom(taken, options))) this.joint.move({ from, to });
  }

  private delete({ uri, options }: Of<'delete'>): void {
    const { mover } = this.site;
    const place = this.placeOf(uri, '"uri"', 'keep');
    const found = mover.look(place);
    if (!found && options?.ignoreIfNotExists === true) return;
    if (!found) refuse(`Cannot delete ${place}: it does not exist.`);
    if (found.isFolder && !found.isEmpty && options?.recursive !== true)
      refuse(`The folder ${place} is not empty. To delete it, set "recursive" in the edit.`);
    this.joint.move({ from: place, to: mover.newSlot() });
  }
}
