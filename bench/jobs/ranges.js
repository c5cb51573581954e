// Typing among ranges. Both sides must end with the same ranges, leaving out the empty ones, which CodeMirror drops.
import { createBuffer } from '../../dist/index.js';
import { randomBelow } from '../inputs.js';

const RANGES = 100_000;
const KEYS = 10_000;
const KEYS_IN_A_RUN = 20;
const UNIT = 'word next\n';

const places = Array.from({ length: RANGES }, (_, at) => ({
  from: at * UNIT.length,
  to: at * UNIT.length + 4,
}));

/** Runs of typing at random places, as `[from, to, insert]`. One key in five is Backspace. */
function keystrokes() {
  const random = randomBelow(5);
  let cursor;
  return Array.from({ length: KEYS }, (_, key) => {
    if (key % KEYS_IN_A_RUN === 0) cursor = KEYS_IN_A_RUN + random((RANGES - 10) * UNIT.length);
    return random(5) === 0 ? [--cursor, cursor + 1, ''] : [cursor, cursor++, 'k'];
  });
}

const describe = (ranges) => ranges.flatMap(({ from, to }) => (from < to ? [from, to] : [])).join();

export function vipbuf() {
  const keys = keystrokes();
  return () => {
    const buffer = createBuffer({ text: UNIT.repeat(RANGES) });
    buffer.SetRanges('words', places);
    return {
      run: () => keys.forEach(([from, to, insert]) => buffer.Replace(from, to, insert)),
      output: () => describe(buffer.GetRanges()),
    };
  };
}

/** Only the mapping is timed: no text is edited, no history is kept, and the change sets are made beforehand. */
export async function codeMirror() {
  const { ChangeSet, RangeSet, RangeValue } = await import('@codemirror/state');
  const mark = Object.assign(new RangeValue(), { startSide: 1, endSide: -1 });
  let length = RANGES * UNIT.length;
  const changes = keystrokes().map(([from, to, insert]) => {
    const change = ChangeSet.of({ from, to, insert }, length);
    length = change.newLength;
    return change;
  });
  return () => {
    let set = RangeSet.of(places.map(({ from, to }) => mark.range(from, to)));
    const output = () => {
      const ranges = [];
      for (const at = set.iter(); at.value; at.next()) ranges.push({ from: at.from, to: at.to });
      return describe(ranges);
    };
    return { run: () => changes.forEach((change) => (set = set.map(change))), output };
  };
}
