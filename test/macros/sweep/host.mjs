// The host that sweep.test.ts starts with a small heap. It makes each sample call again with one part
// replaced by something huge, deep or slow, and prints a line before and after each.
// The sweep for time gives each call far more work than time. The one for memory gives it texts of a tenth
// of the heap or more, and time enough to copy or split them.
import { readFileSync, writeSync } from 'node:fs';
import { deserialize } from 'node:v8';
import { runInThisContext } from 'node:vm';

const { entry, samples, first, functionMark, kind } = deserialize(readFileSync(process.argv[2]));
const { createBuffer, definePlugin, VipbufError } = await import(entry);

const LIMITS = kind === 'time' ? { timeoutMs: 15, memoryMb: 64 } : { timeoutMs: 300, memoryMb: 32 };
/** The work that is ordered here would take minutes or more, so this tells only whether it ends. */
const GIVE_UP_MS = Number(process.env.VIPBUF_GIVE_UP_MS ?? 20_000);

const flat = (text) => Buffer.from(text).toString();
const nest = (wrap) => Array.from({ length: 50_000 }).reduce(wrap, []);
/** Node keeps so long a string beside the heap, as it does one that comes from a macro. */
function external(unit, bytes) {
  const encoding = /[\u0100-\uffff]/.test(unit) ? 'utf16le' : 'latin1';
  const size = Buffer.byteLength(unit, encoding);
  return Buffer.alloc(bytes - (bytes % size), unit, encoding).toString(encoding);
}
const UNITS = ['a', '\n', '\r\n', 'é\n', '\t ', 'a1 ', '$\\', '"\x01', '語\u0301'];
const heavyStrings = () =>
  Object.fromEntries(UNITS.map((unit) => [JSON.stringify(unit), external(unit, 15e6)]));
const slowStrings = () => ({
  'a long word': flat('a'.repeat(1e7)),
  'many lines': flat('é\n'.repeat(2e6)),
  'many signs': flat('a*$&\\n$0'.repeat(1e6)),
  'many openings': flat('${1:($<'.repeat(1e6)),
  'many marks': flat(`a${'\u0301\u0323'.repeat(1e6)}`),
});
const STRINGS = kind === 'time' ? slowStrings() : heavyStrings();
const PATTERNS = {
  'a runaway regex': /(?:.|[^])*(?:.|[^])*(?:.|[^])*(?<=\0)/,
  'a long regex': new RegExp(Array.from({ length: 200_000 }, (_, at) => `w${at}`).join('|')),
  'a deep regex': new RegExp(`${'(?='.repeat(2000)}a${')'.repeat(2000)}`),
  'many references': new RegExp(`(${'a*b*'.repeat(2000)})${'\\1'.repeat(20_000)}`),
  'many properties': new RegExp('[\\p{L}1]|'.repeat(2000), 'iu'),
};
const DEEP = { 'a deep array': nest((inner) => [inner]), 'a deep object': nest((inner) => ({ inner })) };
const NUMBERS = { 'a million': 1e6, 'a billion': 1e9, 'the greatest integer': Number.MAX_SAFE_INTEGER };
const FUNCTIONS = {
  'a function that spins': '() => { for (;;); }',
  'a function with long results': '() => "x".repeat(1e7)',
  'a function that calls back': 'function again() { return call(again); }',
};

/** Values to put in place of one. */
function replacementsOf(value) {
  if (typeof value === 'number') return NUMBERS;
  if (typeof value === 'string') return { ...STRINGS, 'a deep array': DEEP['a deep array'] };
  if (value instanceof RegExp) return { ...PATTERNS, ...STRINGS };
  if (Array.isArray(value)) return { ...DEEP, 'a long array': Array(500_000).fill(value[0]) };
  return typeof value === 'object' ? DEEP : {};
}

/** Copies of an array or an object, each with one part replaced. */
function* variantsOf(whole, path) {
  for (const [key, value] of Object.entries(whole).slice(0, 6)) {
    const having = (part) => Object.assign(Array.isArray(whole) ? [] : {}, whole, { [key]: part });
    if (value === functionMark) continue;
    for (const [label, part] of Object.entries(replacementsOf(value))) {
      yield [`${label} at ${path}${key}`, having(part)];
    }
    if (typeof value !== 'object' || value === null) continue;
    for (const [label, part] of variantsOf(value, `${path}${key}.`)) yield [label, having(part)];
  }
}

// Making a huge value inside a macro would use up its time, so a command makes the call for it.
let order;
const proxy = definePlugin({ name: 'proxy', commands: { RunOrder: (buffer) => void order(buffer) } });

/** A text that repeats one chunk of 256 KB, and so takes no memory. */
function hugeBuffer(unit, chunks) {
  const text = flat(unit.repeat(Math.floor(2 ** 18 / unit.length)));
  const chunk = {
    length: text.length,
    breaks: text.split('\n').length - 1,
    read: () => (kind === 'time' ? text : flat(text)),
    isPlain: () => true,
  };
  const source = { chunk: (index) => (index < chunks ? chunk : undefined) };
  const buffer = createBuffer({ source, plugins: [proxy] });
  if (chunks < Infinity) buffer.GetLength();
  return buffer;
}

const small = createBuffer({ text: 'one (two)\n\tthree 😀\n\n'.repeat(20), plugins: [proxy] });
const [lines, line] = [' (a b) \n', 'a'].map((unit) => hugeBuffer(unit, 2 ** 14));
const crowded = createBuffer({ text: 'a b\n'.repeat(5000), plugins: [proxy] });
crowded.SelectAllOccurrences('a');
const middle = (buffer) => buffer.SetModificationPosition(...buffer.GetPosition(2 ** 31));
const SCENES = {
  'amid many lines': [lines, middle],
  'with many lines selected': [lines, (buffer) => buffer.SelectAll()],
  'amid a long line': [line, middle],
  'with a long line selected': [line, (buffer) => buffer.SelectAll()],
  'in a tall block': [
    lines,
    (buffer) => (buffer.SetBlockType('vertical'), buffer.SetSelectionBoundaries(0, 1, 5e8, 3)),
  ],
  'with many cursors': [crowded, () => {}],
  'far past the end of a line': [small, (buffer) => buffer.SetModificationPosition(1, 2 ** 40)],
};

const withFunctions = (args) => args.map((each) => (each === functionMark ? () => 'x' : each));

function outcomeOf(buffer, code, options) {
  const state = () => String([buffer.GetText(0, 99), buffer.GetRevision(), buffer.GetModificationPosition()]);
  const before = state();
  // The throw takes back a call that succeeds, so that the buffer serves for the next.
  const { error } = buffer.Do(`${code}; throw 'finished'`, options);
  if (state() !== before) return 'left a change';
  if (error.message.includes('finished')) return 'finished';
  return error.code === 'MACRO_FAILED' ? `failed with ${error.message.slice(0, 80)}` : error.code;
}

function callOnHost(buffer, setUp, { name, prepare }, args) {
  let crash;
  let reached = false;
  order = () => {
    try {
      setUp(buffer);
      for (const [step, ...given] of prepare) buffer[step](...withFunctions(given));
      // Any command throws if the time is up.
      buffer.MarkBufferAsEdited();
      reached = true;
      const result = buffer[name](...withFunctions(args));
      if (typeof result?.next === 'function') result.next();
    } catch (error) {
      if (!(error instanceof VipbufError)) crash = error;
      throw error;
    }
  };
  // On a busy machine the time may be up before the call, which would then not be tried at all.
  for (let { timeoutMs } = LIMITS; ; timeoutMs *= 2) {
    const outcome = outcomeOf(buffer, 'buffer.RunOrder()', { ...LIMITS, timeoutMs, isolation: 'inline' });
    if (crash) return `threw ${String(crash).slice(0, 80)}`;
    if (reached || outcome !== 'TIMEOUT' || timeoutMs > 100) return outcome;
  }
}

function callFromMacro({ name, args }, source) {
  const code = `buffer.SelectAll();
    const call = (work) => buffer.${name}(...args.list.map((each) => (each === args.functionMark ? work : each)));
    call(${source})`;
  return outcomeOf(small, code, { ...LIMITS, timeoutMs: 100, args: { list: args, functionMark } });
}

/** Texts of 15 MB, and two that are short enough for one string but too long for the heap. */
const SELECTED = [
  ...UNITS.slice(1, 6).map((unit) => [unit, 57]),
  ['語\u0301', 28],
  ['ab cd\n', 1000],
  ['語', 500],
];

function* memoryCasesOf(sample) {
  for (const [unit, chunks] of SELECTED) {
    yield [
      `with ${chunks} chunks of ${JSON.stringify(unit)} selected`,
      () => callOnHost(hugeBuffer(unit, chunks), (buffer) => buffer.SelectAll(), sample, sample.args),
    ];
  }
  for (const [label, args] of variantsOf(sample.args, '')) {
    if (label[0] === '"') yield [label, () => callOnHost(small, () => {}, sample, args)];
  }
}

function* timeCasesOf(sample) {
  yield [
    'in a file without end',
    () => callOnHost(hugeBuffer('a b\n', Infinity), () => {}, sample, sample.args),
  ];
  for (const [label, [buffer, setUp]] of Object.entries(SCENES)) {
    yield [label, () => callOnHost(buffer, setUp, sample, sample.args)];
  }
  for (const [at, value] of sample.args.entries()) {
    for (const label of typeof value === 'number' ? ['amid many lines', 'amid a long line'] : []) {
      yield [
        `400 million at ${at} ${label}`,
        () => callOnHost(...SCENES[label], sample, sample.args.with(at, 4e8)),
      ];
    }
  }
  for (const [label, args] of variantsOf(sample.args, '')) {
    yield [label, () => callOnHost(small, () => small.SetSelectionBoundaries(0, 1, 4, 2), sample, args)];
  }
  for (const [label, args] of variantsOf(sample.args, '')) {
    if (!/^(a long word|a million) at \d$/.test(label)) continue;
    yield [`${label} with many cursors`, () => callOnHost(crowded, () => {}, sample, args)];
  }
  if (!sample.args.includes(functionMark)) return;
  for (const [label, source] of Object.entries(FUNCTIONS)) yield [label, () => callFromMacro(sample, source)];
}

const print = (record) => writeSync(1, `${JSON.stringify(record)}\n`);
let index = 0;
for (const sample of samples) {
  for (const [label, run] of (kind === 'time' ? timeCasesOf : memoryCasesOf)(sample)) {
    if (index++ < first) continue;
    print({ index, name: sample.name, label });
    globalThis.run = run;
    const { user } = process.cpuUsage();
    const outcome = runInThisContext('run()', { timeout: GIVE_UP_MS });
    print({ index, name: sample.name, label, outcome, cpuMs: (process.cpuUsage().user - user) / 1000 });
  }
}
