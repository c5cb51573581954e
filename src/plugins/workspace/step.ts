// A workspace's undo step. It keeps only revision numbers: the text is in each buffer's own history.
import { ChangeSet, VipbufError } from '../../buffer/index.js';
import type { TextBuffer } from '../../buffer/index.js';
import { revisionOf } from '../../buffer/joint/index.js';
import type { Joint } from './joint.js';
import { naming } from './members.js';
import type { Member, Members } from './members.js';
import type { Move } from './moves.js';
import { isInTrash } from './names.js';
import type { Disk } from './types.js';

/** A step in one buffer's history that made the workspace's step there, or took it back. */
interface Edge {
  readonly before: number;
  readonly after: number;
  readonly applies: boolean;
}

/** Longer changes are not read to see whether they change anything. */
const LONGEST_COMPARED = 1024 * 1024;

function refusal({ name }: Member, redo: boolean, reason: string): VipbufError {
  const what = redo ? 'redo' : 'undo';
  return new VipbufError('INVALID_STATE', `Cannot ${what} in ${name}: ${reason}. No buffer was changed.`);
}

const FORGOTTEN = 'its undo history no longer holds the step';

/** The changes from a revision to now, without those that later ones have cancelled. */
function changesSince(buffer: TextBuffer, revision: number): ChangeSet {
  const back = [...ChangeSet.of(buffer.GetChangesBetween(revisionOf(buffer), revision))].flatMap((change) => {
    const { from, to, snapshot } = change;
    const insert = snapshot ?? change.insert;
    const length = typeof insert === 'string' ? insert.length : insert.GetLength();
    const isSame =
      length === to - from && length <= LONGEST_COMPARED && change.insert === buffer.GetText(from, to);
    return isSame ? [] : [{ from, to, insert }];
  });
  return ChangeSet.of(back).invert(buffer);
}

/** Changes that only touch do not overlap. */
function overlap(one: ChangeSet, other: ChangeSet): boolean {
  const others = [...other];
  let at = 0;
  for (const { from, to } of one) {
    while (at < others.length && others[at].to <= from) at++;
    if (at < others.length && others[at].from < to) return true;
  }
  return false;
}

/** The last edge that the present revision descends from. It says whether the step is in the text. */
function decidingEdge(member: Member, edges: readonly Edge[], redo: boolean): Edge | undefined {
  const now = revisionOf(member.buffer);
  const exact = edges.find(({ after }) => after === now);
  if (exact || now === edges[0].before) return exact;
  const parents = new Map(member.buffer.GetUndoTree().map(({ revision, parent }) => [revision, parent]));
  if (!edges.every(({ before, after }) => parents.get(after) === before))
    throw refusal(member, redo, FORGOTTEN);
  for (let revision: number | undefined = now; revision !== undefined; revision = parents.get(revision)) {
    const edge = edges.find(({ after }) => after === revision);
    if (edge) return edge;
  }
  return undefined;
}

/** Puts the step into one buffer's text, or takes it out. Says whether that took a new edit. */
function setApplied(member: Member, edges: readonly Edge[], wanted: boolean): boolean {
  const { buffer } = member;
  const now = revisionOf(buffer);
  const deciding = decidingEdge(member, edges, wanted);
  if ((deciding?.applies ?? false) === wanted) return false;
  const next = edges.find(({ before, applies }) => before === now && applies === wanted);
  if (deciding?.after === now || next) {
    if (deciding?.after === now) buffer.Undo();
    else if (next) buffer.GotoRevision(next.after);
    if (revisionOf(buffer) === now) throw refusal(member, wanted, FORGOTTEN);
    return false;
  }
  const [start, end] = deciding ? [deciding.after, deciding.before] : [edges[0].before, edges[0].after];
  const changes = ChangeSet.of(buffer.GetChangesBetween(start, end));
  const since = changesSince(buffer, start);
  if (overlap(changes, since))
    throw refusal(member, wanted, 'the same text has been edited since. Undo that edit there first');
  buffer.ApplyChanges(changes.map(since));
  return true;
}

export class Step {
  private readonly edges: Map<Member, Edge[]> = new Map();
  private readonly moves: readonly Move[];

  /** The step that a committed transaction made. */
  constructor(joint: Joint) {
    this.moves = joint.moves.map(({ move }) => move);
    for (const [member, { before, after }] of joint.parts)
      if (after !== before) this.edges.set(member, [{ before, after, applies: true }]);
  }

  get isEmpty(): boolean {
    return this.edges.size === 0 && this.moves.length === 0;
  }

  /** Undoes or redoes it in `joint`. Returns what to call once that is committed. */
  travel(joint: Joint, redo: boolean, members: Members, disk: Disk | undefined): () => void {
    for (const member of this.edges.keys())
      if (!members.has(member)) throw refusal(member, redo, 'it has been closed or removed');
    const uncreated: Member[] = [];
    for (const move of redo ? this.moves : this.moves.toReversed()) {
      if (!redo && isInTrash(move.from)) uncreated.push(...checkUnused(move.to, members, disk));
      joint.move(move, !redo);
    }
    const mapped = [...this.edges].filter(([member, edges]) =>
      naming(member, () => setApplied(member, edges, redo)),
    );
    for (const member of uncreated) {
      if (member.buffer.GetLength() > 0)
        throw refusal(
          member,
          redo,
          'that would delete it, with text that was added since. Delete that text first',
        );
    }
    return () => {
      for (const [member, edges] of mapped) {
        const part = joint.parts.get(member);
        if (part && part.after !== part.before)
          edges.push({ before: part.before, after: part.after, applies: redo });
      }
    };
  }
}

/** Undoing a creation deletes the file. This throws if that would lose what another program wrote, and returns its buffer. */
function checkUnused(place: string, members: Members, disk: Disk | undefined): Member[] {
  const member = members.at(place);
  const isUsed = member ? disk?.hasChanged(member.buffer) : disk?.look(place)?.isEmpty === false;
  if (!isUsed) return member ? [member] : [];
  throw new VipbufError(
    'FILE_CHANGED',
    `Cannot undo the creation of ${place}: it has changed since. No buffer was changed.`,
  );
}
