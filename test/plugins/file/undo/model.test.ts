import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { editing, everyRevision, perform } from '../../undo-history/support.js';
import { bytesOf, MODES, skipSyncs } from '../support.js';
import { rounds } from '../../../support/index.js';
import { Place, warningsOf } from './support.js';

const PARTS = [
  'one',
  ' two',
  '\n',
  '\n',
  '\r\n',
  '\r\n',
  '\xc3\xa9',
  '\xff',
  '\xfe',
  '\xf0\x9f\x98\x80',
  'ea',
];
const bytes = fc.array(fc.constantFrom(...PARTS), { maxLength: 14 }).map((parts) => parts.join(''));

const EVENTS = [
  'save',
  'save',
  'flush',
  'close',
  'kill',
  'late kill',
  'discard',
  'write',
  'write',
  'unix2dos',
];
const event = fc.tuple(fc.constantFrom(...EVENTS), fc.nat(1000), bytes);
const actions = fc.array(fc.oneof({ arbitrary: editing, weight: 3 }, event), { maxLength: 50, size: 'max' });

const hexOf = (buffer) => bytesOf(buffer).toString('hex');

/** The bytes and the parent of each revision, as they were when it was last seen. */
class Model {
  revisions = new Map();
  /** Outside edits change every revision, in a way that only the buffer knows. */
  hasOutsideEdits = false;

  constructor(place) {
    this.place = place;
    this.buffer = place.open();
    this.saved = this.buffer.GetRevision();
    this.note();
  }

  note() {
    this.revisions.set(this.buffer.GetRevision(), hexOf(this.buffer));
  }

  edit(action) {
    const { buffer } = this;
    perform(buffer, action);
    this.hasOutsideEdits ||= action[0] === 'outside';
    const known = this.revisions.get(buffer.GetRevision());
    if (/undo|redo|goto|failed/.test(action[0]) && !this.hasOutsideEdits) expect(hexOf(buffer)).toBe(known);
    this.note();
  }

  save() {
    this.buffer.Save();
    this.saved = this.buffer.GetRevision();
  }

  /** Ends the buffer in some way, opens the file again, and returns the tree that was there before. */
  reopen(end) {
    const tree = this.buffer.GetUndoTree();
    end(this.buffer);
    this.buffer = this.place.open();
    expect(warningsOf(this.buffer)).toEqual([]);
    return tree;
  }

  /** Nothing may differ, down to the branch that redo takes and the edited mark. */
  reopenAlike(end) {
    const seen = ({ buffer } = this) => [
      hexOf(buffer),
      buffer.GetRevision(),
      buffer.IsBufferMarkedAsEdited(),
    ];
    const before = seen();
    const redone = this.buffer.Redo() && [this.buffer.GetRevision(), this.buffer.Undo()];
    const tree = this.reopen(end);
    // Outside edits can leave a step with no edits. Undoing it gives the journal nothing to recover.
    if (this.hasOutsideEdits && !this.buffer.GetFileInfo().recovered)
      return expect(seen()[0]).toBe(before[0]);
    expect(seen()).toEqual(before);
    expect(this.buffer.Redo() && [this.buffer.GetRevision(), this.buffer.Undo()]).toEqual(redone);
    this.tree = tree;
  }

  change(next) {
    this.save();
    const [old, parent] = [readFileSync(this.place.path), this.saved];
    const content = Buffer.from(next(old.toString('latin1')), 'latin1');
    this.reopen((buffer) => (buffer.Close(), this.place.write(content)));
    const { buffer } = this;
    expect([hexOf(buffer), buffer.IsBufferMarkedAsEdited()]).toEqual([content.toString('hex'), false]);
    this.saved = buffer.GetRevision();
    if (content.equals(old)) return expect(this.saved).toBe(parent);
    this.note();
    buffer.Undo();
    expect([buffer.GetRevision(), hexOf(buffer)]).toEqual([parent, old.toString('hex')]);
    buffer.Redo();
  }

  happen([kind, number, text]) {
    const { place } = this;
    if (kind === 'save') this.save();
    else if (kind === 'flush') this.buffer.Flush();
    else if (kind === 'close') this.reopenAlike((buffer) => buffer.Close());
    else if (kind === 'kill') this.reopenAlike((buffer) => (buffer.Flush(), place.kill(buffer)));
    else if (kind === 'late kill')
      this.reopenAlike((buffer) => (buffer.Flush(), buffer.Insert('lost'), place.kill(buffer)));
    else if (kind === 'unix2dos') this.change((old) => old.replace(/\r?\n/g, number % 2 ? '\r\n' : '\n'));
    else if (kind === 'write') this.change((old) => splice(old, number, text));
    else this.discard();
  }

  discard() {
    this.reopen((buffer) => buffer.Close({ discard: true }));
    expect([hexOf(this.buffer), this.buffer.GetRevision()]).toEqual([
      readFileSync(this.place.path, 'hex'),
      this.saved,
    ]);
    expect(this.buffer.IsBufferMarkedAsEdited()).toBe(false);
  }
}

/** It cuts only between the parts, so that no edit joins two invalid bytes into a character. */
function splice(old, number, text) {
  const parts = old.match(/\r\n|[\xc3\xf0][\x80-\xbf]+|[^]/g) ?? [];
  parts.splice(number % (parts.length + 1), number % 4, text);
  return parts.join('');
}

const RUNS = { numRuns: Number(process.env.VIPBUF_RUNS ?? rounds(40)) };

test.each(MODES)('every revision keeps its bytes through closes, kills and changes (%s)', (_, mode) => {
  skipSyncs();
  fc.assert(
    fc.property(bytes, actions, fc.boolean(), (first, list, mergeTyping) => {
      const place = new Place(Buffer.from(first, 'latin1'), { ...mode, encoding: 'utf-8', mergeTyping });
      const model = new Model(place);
      for (const action of list) {
        if (typeof action[2] === 'string') model.happen(action);
        else if (action[0] !== 'outside') model.edit(action);
      }
      model.happen(['close']);
      expect(model.buffer.GetUndoTree()).toEqual(model.tree);
      expect(everyRevision(model.buffer, () => hexOf(model.buffer))).toEqual(model.revisions);
      model.buffer.Close({ discard: true });
    }),
    RUNS,
  );
});

test('with outside edits, a reopened buffer has the revisions that the closed one would have had', () => {
  skipSyncs();
  fc.assert(
    fc.property(bytes, actions, fc.boolean(), (first, list, mergeTyping) => {
      const place = new Place(Buffer.from(first, 'latin1'), { encoding: 'utf-8', mergeTyping });
      const model = new Model(place);
      for (const action of list) {
        if (typeof action[2] === 'string') model.happen(action);
        else
          for (const each of action[1] % 4 ? [action] : [action, ['outside', action[2], action[1]]])
            model.edit(each);
      }
      const { buffer } = model;
      buffer.Flush();
      const reader = place.open({ readOnly: true, previewRecovery: true });
      reader.SetReadOnly(false);
      const seen = (each) => everyRevision(each, () => hexOf(each));
      expect(seen(reader)).toEqual(seen(buffer));
      expect(warningsOf(reader)).toEqual([]);
      for (const each of [reader, buffer]) each.Close({ discard: true });
    }),
    RUNS,
  );
});

test.each([{ undoLimit: 3 }, { undoFileLimit: 4096 }])(
  'with %o, the revisions that stay keep their bytes',
  (limit) => {
    skipSyncs();
    fc.assert(
      fc.property(bytes, actions, (first, list) => {
        const place = new Place(Buffer.from(first, 'latin1'), { ...limit, encoding: 'utf-8' });
        const model = new Model(place);
        for (const action of list) {
          if (typeof action[2] !== 'string') {
            if (action[0] !== 'outside') model.edit(action);
          } else if (action[0] === 'write') model.happen(action);
          else if (action[0] === 'save') model.save();
          else model.reopen((buffer) => (buffer.Flush(), place.kill(buffer)));
        }
        const text = hexOf(model.buffer);
        model.reopen((buffer) => buffer.Close());
        expect(hexOf(model.buffer)).toBe(text);
        for (const [revision, hex] of everyRevision(model.buffer, () => hexOf(model.buffer)))
          expect(hex).toBe(model.revisions.get(revision));
        model.buffer.Close({ discard: true });
      }),
      { numRuns: RUNS.numRuns / 2 },
    );
  },
);
