import fc from 'fast-check';

const KINDS =
  `key key key line erase cut paste bulk cursors move undo undo redo goto group failed outside`.split(' ');
const TEXTS = ['a', 'b', 'é', '😀', ' two ', 'x\ny', 'one\n\n'];

/** One thing that a user or a peer does, as a kind and two numbers. */
export const editing = fc.tuple(fc.constantFrom(...KINDS), fc.nat(1000), fc.nat(1000));

export function perform(buffer, [kind, first, second]) {
  const text = TEXTS[second % TEXTS.length];
  const from = buffer.ClampOffset(first % (buffer.GetLength() + 1));
  const to = buffer.ClampOffset(from + (second % 6));
  const tree = () => buffer.GetUndoTree();
  const ways = {
    key: () => buffer.Insert(TEXTS[second % 3]),
    line: () => buffer.InsertNewLine(),
    erase: () => buffer.Backspace(),
    cut: () => buffer.Replace(from, to, ''),
    paste: () => buffer.Replace(from, to, text),
    bulk: () => buffer.ReplaceAll('eoa'[first % 3], TEXTS[second % 3]),
    cursors: () => buffer.AddSelection(...buffer.GetPosition(from)),
    move() {
      buffer.ClearSecondarySelections();
      buffer.SetModificationPosition(...buffer.GetPosition(to));
      buffer.SetSelectionBoundaries(...buffer.GetPosition(from), ...buffer.GetPosition(to));
    },
    undo: () => buffer.Undo(1 + (first % 3)),
    redo: () => buffer.Redo(),
    goto: () => buffer.GotoRevision(tree()[first % tree().length].revision),
    group: () => buffer.UndoGroup(() => (buffer.Insert(text), buffer.Undo(first % 3), buffer.Insert('g'))),
    failed() {
      const stop = new Error('stop');
      try {
        buffer.UndoGroup(() => {
          buffer.Undo(first % 3);
          buffer.Insert(text);
          buffer.Undo();
          throw stop;
        });
      } catch (error) {
        if (error !== stop) throw error;
      }
    },
    outside: () => buffer.Transact({ history: false }, () => buffer.Replace(from, to, text)),
  };
  ways[kind]();
}

/** What `read` gives at each revision. The buffer ends where it was. */
export function everyRevision(buffer, read = () => buffer.GetText()) {
  const start = buffer.GetRevision();
  const seen = new Map(
    buffer.GetUndoTree().map(({ revision }) => [revision, (buffer.GotoRevision(revision), read())]),
  );
  buffer.GotoRevision(start);
  return seen;
}

const ODD_VALUES = [null, -1, 0, 1, 2, 7, 1.5, 2 ** 40, 1e300, '', 'x', '\n', [], [[]], {}, true, undefined];

/** A copy of a JSON value with one part of it changed. */
export function mutate(json, where, how) {
  const copy = structuredClone(json);
  const places = [];
  const visit = (value) => {
    if (typeof value !== 'object' || value === null) return;
    for (const key of Object.keys(value)) {
      places.push([value, key]);
      visit(value[key]);
    }
  };
  visit(copy);
  const [holder, key] = places[where % places.length];
  holder[key] = ODD_VALUES[how % ODD_VALUES.length];
  return copy;
}
