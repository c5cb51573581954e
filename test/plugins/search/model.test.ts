// Search and replace over tiny windows and chunks, held against a RegExp on the plain string.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { search, TextBuffer } from 'vipbuf';
import { stringSource } from '../../support/string-source.js';
import { rounds } from '../../support/index.js';

const settings = { seed: Number(process.env.SEED ?? 4), numRuns: Number(process.env.RUNS ?? rounds(1000)) };

const textOf = (characters) =>
  fc.array(fc.constantFrom(...characters), { maxLength: 40, size: 'max' }).map((each) => each.join(''));
const PLAIN = ['a', 'a', 'a', 'b', 'b', 'B', ' ', '\n', 'é', '1'];

const words = (list) => fc.constantFrom(...list.split(' '));
const atom = words(String.raw`a a b b ab é \n . \s \S \w \W \d [ab] [^a] [^] \x20 😀`);
const quantifier = words('* + ? *? +? ?? {2} {1,3} {2,} {0,2}?');
const { sequence } = fc.letrec((tie) => ({
  body: fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }).map((each) => each.join('|')),
  sequence: fc.array(tie('term'), { minLength: 1, maxLength: 3 }).map((each) => each.join('')),
  term: fc.oneof(
    { maxDepth: 2 },
    { weight: 3, arbitrary: atom },
    { weight: 3, arbitrary: fc.tuple(atom, quantifier).map((each) => each.join('')) },
    words(String.raw`^ $ \b \B (?:\1)`),
    fc.tuple(words('( (?: (?= (?! (?<= (?<!'), tie('body')).map(([open, body]) => `${open}${body})`),
    fc
      .tuple(words('( (?:'), tie('body'), words('? {2} ??'))
      .map(([open, body, end]) => `${open}${body})${end}`),
    fc.tuple(atom, atom, quantifier).map(([one, other, end]) => `(${one}${other})${end}`),
  ),
}));

function isValid([source, flags]) {
  try {
    return Boolean(new RegExp(source, flags));
  } catch {
    return false;
  }
}

/** Without the `u` flag a RegExp splits pairs, which a search never does, so those texts have none. */
const subject = fc
  .tuple(sequence, fc.constantFrom('', 'i', 's', 'u', 'u', 'iu'))
  .filter(isValid)
  .chain(([source, flags]) =>
    fc.record({
      pattern: fc.constant(new RegExp(source, flags)),
      text: textOf(flags.includes('u') ? [...PLAIN, '😀'] : PLAIN),
    }),
  );

const literalSubject = fc.record({
  pattern: textOf([...PLAIN, '😀']).map((text) => [...text].slice(0, 1 + (text.length % 3)).join('') || 'a'),
  text: textOf([...PLAIN, '😀']),
});

const storage = fc.record({ nodeSize: fc.constantFrom(2, 3, 5, undefined), chunk: fc.constantFrom(0, 1, 3) });

function bufferOf(text, { nodeSize, chunk }) {
  const content = chunk > 0 ? { source: stringSource(text, chunk) } : { text };
  return new TextBuffer({ ...content, nodeSize }).LoadAndExpandWith(search);
}

const insidePair = (text, index) => text.codePointAt(index - 1) > 0xffff;

/** `suffix` keeps matches in a range. V8 can match nothing inside a pair even under the `u` flag. */
function plainMatches(text, pattern, from = 0, suffix = '') {
  const { source, flags } = new RegExp(pattern);
  const regex = new RegExp(`(?:${source})${suffix}`, `${flags}gm`);
  regex.lastIndex = from;
  return [...text.matchAll(regex)]
    .filter(({ index }) => !insidePair(text, index))
    .map((match) => [match.index, match.index + match[0].length, ...match]);
}

const found = (buffer, occurrences) =>
  Array.from(occurrences, ({ line, character, endLine, endCharacter, text, groups }) => [
    buffer.GetOffset(line, character),
    buffer.GetOffset(endLine, endCharacter),
    text,
    ...Object.values(groups),
  ]);

function offsetIn(text, choice) {
  const offset = choice % (text.length + 1);
  return insidePair(text, offset) ? offset - 1 : offset;
}

const holds = (check) =>
  fc.assert(
    fc.property(
      fc.oneof({ weight: 6, arbitrary: subject }, literalSubject),
      storage,
      fc.nat(50),
      fc.nat(50),
      ({ pattern, text }, how, ...choices) => {
        const offsets = choices.map((choice) => offsetIn(text, choice));
        check(bufferOf(text, how), text, pattern, ...offsets);
      },
    ),
    settings,
  );

test('all matches are those of matchAll, in either direction', () => {
  holds((buffer, text, pattern) => {
    const expected = plainMatches(text, pattern);
    expect(found(buffer, buffer.FindAll(pattern))).toEqual(expected);
    expect(buffer.CountOccurrences(pattern)).toBe(expected.length);
    expect(found(buffer, buffer.FindAll(pattern, { backward: true }))).toEqual(expected.reverse());
  });
});

test('one match from any position, in either direction and round the end', () => {
  holds((buffer, text, pattern, offset) => {
    const all = plainMatches(text, pattern);
    const next = plainMatches(text, pattern, offset)[0];
    const previous = all.findLast(([, end]) => end <= offset);
    buffer.SetModificationPosition(...buffer.GetPosition(offset));
    const find = (options) => found(buffer, [buffer.FindOccurrence(pattern, options) ?? []].flat())[0];
    expect(find({})).toEqual(next);
    expect(find({ wrap: true })).toEqual(next ?? all[0]);
    expect(find({ backward: true })).toEqual(previous);
    expect(find({ backward: true, wrap: true })).toEqual(previous ?? all.at(-1));
  });
});

test('going back again and again, which uses what the last search learnt, gives the same', () => {
  holds((buffer, text, pattern) => {
    const all = plainMatches(text, pattern);
    for (let offset = text.length; offset >= 0; offset -= 3) {
      if (insidePair(text, offset)) continue;
      const match = buffer.FindOccurrence(pattern, { backward: true, from: buffer.GetPosition(offset) });
      expect(found(buffer, match ? [match] : [])[0]).toEqual(all.findLast(([, end]) => end <= offset));
    }
  });
});

test('and so does going back with edits in between', () => {
  const mark = fc.constantFrom('"', '"', 'a', ' ', '\n', '!');
  const pattern = fc.constantFrom(/"[^"]*"/, /a[^]*?"/, /"[^!]*!|a/, /(?:"[^"]*")(?=[^!]*!)/);
  const edits = fc.array(fc.tuple(fc.nat(400), fc.nat(400), mark), { maxLength: 12, size: 'max' });
  const text = fc.array(mark, { minLength: 400, maxLength: 400 }).map((each) => each.join(''));
  const property = fc.property(text, pattern, edits, (start, wanted, steps) => {
    const buffer = bufferOf(start, { nodeSize: 3 });
    for (const [from, at, insert] of steps) {
      const match = buffer.FindOccurrence(wanted, { backward: true, from: buffer.GetPosition(from) });
      const expected = plainMatches(buffer.GetText(), wanted).findLast(([, end]) => end <= from);
      expect(found(buffer, match ? [match] : [])[0]).toEqual(expected);
      buffer.Replace(at, at, insert);
    }
  });
  fc.assert(property, { ...settings, numRuns: settings.numRuns / 5 });
});

test('matches in a range end by its end, and see beyond it', () => {
  holds((buffer, text, pattern, ...ends) => {
    const within = ends.sort((a, b) => a - b);
    const after = text.slice(within[1]);
    const left = pattern.unicode ? [...after].length : after.length;
    const expected = plainMatches(text, pattern, within[0], `(?=[^]{${left}})`);
    expect(found(buffer, buffer.FindAll(pattern, { within }))).toEqual(expected);
    expect(found(buffer, buffer.FindAll(pattern, { within, backward: true }))).toEqual(expected.reverse());
  });
});

test('ReplaceAll gives what replace does, and one Undo takes it back', () => {
  holds((buffer, text, pattern, choice) => {
    fc.pre(typeof pattern === 'string' || !text.includes('😀') || !/\\B|[!^$]/.test(pattern.source));
    const template = typeof pattern === 'string' ? '<>' : '<$&$$>';
    // V8 may hand a function '' for a group that took no part.
    const replacement = choice % 2 ? template : (...args) => JSON.stringify(args.map((each) => each ?? ''));
    const { source, flags } = new RegExp(pattern);
    const count = buffer.ReplaceAll(pattern, replacement, { backward: choice % 3 === 0 });
    expect(buffer.GetText()).toBe(text.replace(new RegExp(source, `${flags}gm`), replacement));
    expect(count).toBe(plainMatches(text, pattern).length);
    buffer.Undo();
    expect(buffer.GetText()).toBe(text);
  });
});
