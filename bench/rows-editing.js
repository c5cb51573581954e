// The rows on a day's editing: keys, many cursors, and a second author.
import { job } from './measure.js';
import { inRelease, RELEASE } from './release.js';

const warm = { warmUps: 2, repeats: 3 };
const editing = (name, args = {}, options = warm) => job(`editing.${name}`, args, options);

export const editingRows = [
  {
    id: 'day',
    work: 'A mixed day through keys: typing, Enter, word deletion, line moves, replace, undo',
    create: () => ({
      ours: editing('vipbufDay'),
      peers: [{ name: "CodeMirror's commands", target: 3, run: editing('codeMirrorDay') }],
    }),
  },
  {
    id: 'day-drawn',
    work: 'The slowest key in a thousand of that day, with 50 rows drawn after each',
    mostMs: 1,
    create: () => ({ ours: editing('vipbufDay', { draws: true, slowest: true }, { warmUps: 1 }), peers: [] }),
  },
  {
    id: 'cursors',
    work: 'Five keys at 100,000 cursors',
    rounds: 1,
    create() {
      const keys = (dist) => editing('cursors', { dist, count: 100_000 }, {});
      return { ours: keys(), peers: [{ name: RELEASE, target: 20, run: inRelease(keys) }] };
    },
  },
  {
    id: 'outside',
    work: '5,000 keys with an outside edit after each, then undoing all',
    create: () => ({
      ours: editing('vipbufTogether'),
      peers: [
        { name: 'CodeMirror state', target: 3, run: editing('codeMirrorTogether', {}, { warmUps: 1 }) },
      ],
    }),
  },
];
