// The rows of the benchmark. `create` gives ours and the peers; a peer's `target` is the least ratio
// of its figure to ours that holds, so 1 / 1.5 means "within 1.5 times".
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { createBuffer } from '../dist/index.js';
import { logFile, MB, readTrace, traceNames } from './inputs.js';
import { job, program } from './measure.js';
import { inRelease, RELEASE } from './release.js';
import { editingRows } from './rows-editing.js';
import { scriptRows } from './rows-scripts.js';
import { treeRows } from './rows-tree.js';
import { historyRows } from './rows-history.js';

/** V8 is still optimising until about this many edits have been replayed. */
const WARM_UP_EDITS = 400_000;
/** CodeMirror copies its whole history at each step, so keeping many more than this takes it minutes. */
const MOST_STEPS_KEPT = 50_000;
const CODEMIRROR = 'CodeMirror state';
const cli = (...args) => [
  process.execPath,
  fileURLToPath(new URL('../dist/vipbuf.cjs', import.meta.url)),
  ...args,
];
const vim = (...commands) => [
  'vim',
  '-u',
  'NONE',
  '-i',
  'NONE',
  '-N',
  '-n',
  '-es',
  ...commands.flatMap((each) => ['-c', each]),
];
const peer = (name, target, run, more) => ({ name, target, run, ...more });

function typingRows(trace) {
  const { edits } = readTrace(trace);
  const warm = { warmUps: Math.ceil(WARM_UP_EDITS / edits.length), repeats: 5 };
  const typing = (name, options = warm, more) => job(`typing.${name}`, { trace, ...more }, options);
  const released = (name) =>
    peer(
      RELEASE,
      1 / 1.1,
      inRelease((dist) => typing(name, warm, { dist })),
    );
  const history = {
    id: `history-${trace}`,
    work: `Memory for the history of ${trace}`,
    figure: 'retainedMb',
    rounds: 1,
    create: () => ({
      ours: typing('vipbufUnpacked', { collect: true }),
      peers: [peer(CODEMIRROR, 2, typing('codeMirror', { collect: true }, { everyStep: true }))],
    }),
  };
  return [
    {
      id: `replace-${trace}`,
      work: `Replay ${trace} with \`Replace\``,
      create: () => ({
        ours: typing('vipbuf'),
        peers: [
          peer(CODEMIRROR, 5, typing('codeMirror')),
          peer('VS Code', 5, typing('pieceTree', { warmUps: 1, repeats: 2 })),
          peer('CodeMirror `Text`', 1, typing('codeMirrorText')),
          released('vipbuf'),
        ],
      }),
    },
    {
      id: `cold-${trace}`,
      work: `Replay ${trace} once, in a fresh process`,
      create: () => ({
        ours: typing('vipbuf', {}),
        peers: [peer(CODEMIRROR, 4, typing('codeMirror', {}))],
      }),
    },
    {
      id: `position-${trace}`,
      work: `Replay ${trace} by position`,
      create: () => ({
        ours: typing('vipbufByPosition'),
        peers: [peer(CODEMIRROR, 3, typing('codeMirrorByPosition')), released('vipbufByPosition')],
      }),
    },
    {
      id: `loaded-${trace}`,
      work: `Replay ${trace} with a listener, the journal and 100,000 markers`,
      create: () => ({
        ours: typing('vipbufLoaded'),
        peers: [peer('our plain run', 1 / 3, typing('vipbuf')), released('vipbufLoaded')],
      }),
    },
    ...(edits.length <= MOST_STEPS_KEPT ? [history] : []),
  ];
}

function bigTextRow(work, title) {
  return {
    id: `text-${work}`,
    work: `${title} on 100 MB`,
    create({ log }) {
      const on = (name) =>
        job(`big-text.${name}`, { path: log(100), work }, { warmUps: 1, repeats: 2, collect: true });
      return {
        ours: on('vipbuf'),
        peers: [peer(CODEMIRROR, 1, on('codeMirror')), peer('VS Code', 1, on('pieceTree'))],
      };
    },
  };
}

function countRow(script, title, target) {
  return {
    id: `count-${script}`,
    work: `Count the lines of 1 GB, ${title}`,
    create: ({ log }) => ({
      ours: job('files.countLines', { path: log(1024, script) }),
      peers: [peer('`wc -l`', target, program(['wc', '-l'], { input: log(1024, script) }))],
    }),
  };
}

function openRow(id, work, afterAnother) {
  const create = ({ log, folder }) => ({
    ours: job('files.firstLines', { path: log(1024), other: afterAnother && logFile(folder, 20 * MB) }),
    peers: [peer('Vim', 500, program([...vim('1,50p', 'q!'), log(1024)]))],
  });
  return { id, work, create };
}

/** A row with no peer, whose job checks its own result. */
function selfCheckedRow(id, work, name, megabytes, mostMb) {
  const create = ({ log }) => ({ ours: job(`files.${name}`, { path: log(megabytes) }), peers: [] });
  return { id, work, mostMb, rounds: 1, output: 'true', create };
}

const PATTERN = 'ERROR id=[0-9]+ retry';
const CALLS = 100_000;

const fileRows = [
  openRow('open', 'Open 1 GB and read 50 lines, after another file', true),
  openRow('open-first', 'The same as the first file of a process', false),
  {
    id: 'open-bytes',
    work: 'The bytes read for those 50 lines',
    figure: 'readMb',
    mostMb: 2,
    rounds: 1,
    output: 'true',
    create: ({ log }) => ({ ours: job('files.bytesForFirstLines', { path: log(1024) }), peers: [] }),
  },
  countRow('ascii', 'ASCII', 1 / 1.5),
  countRow('mixed', 'mixed-script UTF-8', 1 / 3),
  {
    id: 'literal',
    work: 'Find an absent literal in 1 GB',
    create: ({ log }) => ({
      ours: job('files.findLiteral', { path: log(1024), literal: 'connection refused' }),
      peers: [
        peer('ripgrep', 1 / 1.4, program(['rg', '-F', 'connection refused', log(1024)], { exitCode: 1 })),
      ],
    }),
  },
  {
    id: 'regex',
    work: 'Count a regex that holds a literal in 1 GB',
    create: ({ log }) => ({
      ours: job('files.countMatches', { path: log(1024), pattern: PATTERN }),
      peers: [peer('`grep -E`', 1, program(['grep', '-cE', PATTERN, log(1024)]))],
    }),
  },
  selfCheckedRow('both-ends', 'Open 1 GB, edit the first and last line, save', 'editBothEnds', 1024, 150),
  selfCheckedRow(
    'replace-all',
    '`ReplaceAll` with millions of matches in 1 GB, save',
    'replaceAllAndSave',
    1024,
    256,
  ),
  selfCheckedRow(
    'ten-gb',
    'Open 10 GB, go to the end, search it all, edit, save, read it back',
    'editHugeFile',
    10_240,
  ),
];

/** What `:normal 2w2wiX` does to each line of the log, where Vim takes a dash for a word. */
function recordedMacro(folder) {
  const buffer = createBuffer({ text: 'one two three four' });
  buffer.StartRecording();
  buffer.MoveToNextWord();
  buffer.MoveToNextWord();
  buffer.Insert('X');
  const path = join(folder, 'macro.json');
  writeFileSync(path, JSON.stringify(buffer.StopRecording()));
  return path;
}

function replaceRow(id, density, from, to) {
  return {
    id,
    work: `\`vipbuf replace -i\` on 1 GB, ${density}`,
    mostMb: 256,
    create: ({ log }) => ({
      ours: program(cli('replace', '-i', from, to, '{}'), { edits: log(1024) }),
      peers: [peer('`sed -i`', 2.5, program(['sed', '-i', `s/${from}/${to}/g`, '{}'], { edits: log(1024) }))],
    }),
  };
}

const commandRows = [
  replaceRow('cli-replace', 'a match on one line of three', 'worker', 'thread'),
  replaceRow('cli-replace-most', 'a match on every line', 'id=', 'key='),
  replaceRow('cli-replace-few', 'a match on one line in a thousand', 'id=777', 'key=777'),
  {
    id: 'cli-map',
    work: '`vipbuf run -i` with `MapLines` on 100 MB',
    create({ log }) {
      const options = { edits: log(100) };
      return {
        ours: program(
          cli('run', '-i', '-e', 'buffer.MapLines((line) => line.length + " " + line)', '{}'),
          options,
        ),
        peers: [
          peer(
            'Vim `:%s`',
            5,
            program(
              [...vim(String.raw`%s/.*/\=len(submatch(0)) .. ' ' .. submatch(0)/`, 'wq'), '{}'],
              options,
            ),
          ),
          peer(
            '`perl -pi`',
            1 / 1.5,
            program(['perl', '-pi', '-e', '$_ = (length() - 1) . " $_"', '{}'], options),
          ),
        ],
      };
    },
  },
  {
    id: 'cli-macro',
    work: 'A recorded macro on each line of 100 MB',
    create: ({ log, folder }) => ({
      ours: program(cli('run', '-i', '--each-line', recordedMacro(folder), '{}'), { edits: log(100) }),
      peers: [
        peer('Vim `:%normal`', 3, program([...vim('%normal 2w2wiX', 'wq'), '{}'], { edits: log(100) })),
      ],
    }),
  },
  {
    id: 'cli-small',
    work: '`vipbuf replace` on a small file',
    create: ({ folder }) => ({
      ours: program(cli('replace', 'worker', 'thread', logFile(folder, 4096)), { repeats: 15 }),
      peers: [
        peer('`node -e 0`', 1 / 2, program([process.execPath, '-e', '0'], { repeats: 15 }), {
          otherOutput: true,
        }),
      ],
    }),
  },
];

const sandboxRows = [
  {
    id: 'do',
    work: 'A small `Do`, warm',
    per: 200,
    mostMs: 2,
    output: 'true',
    create: () => ({
      ours: job('sandbox.smallMacro', { times: 200 }, { warmUps: 1, repeats: 3 }),
      peers: [],
    }),
  },
  {
    id: 'do-call',
    work: 'One buffer call inside `Do`',
    per: CALLS,
    create() {
      const sandbox = (name, more) =>
        job(`sandbox.${name}`, { times: CALLS, ...more }, { warmUps: 1, repeats: 3 });
      return {
        ours: sandbox('calls'),
        peers: [
          peer('a bare pipe', 1 / 1.5, sandbox('barePipe')),
          peer("a bare socket pair, as `stdio: 'pipe'` gives", undefined, sandbox('bareSocket')),
          peer("`isolation: 'inline'`", undefined, sandbox('calls', { isolation: 'inline' })),
        ],
      };
    },
  },
];

const createRow = {
  id: 'create',
  work: '`createBuffer`, warm',
  per: 5000,
  create: () => ({ ours: job('typing.create', { times: 5000 }, { warmUps: 1, repeats: 3 }), peers: [] }),
};

const rangesRow = {
  id: 'ranges',
  work: 'Type 10,000 keys among 100,000 ranges',
  create() {
    const typing = (name) => job(`ranges.${name}`, {}, { warmUps: 2, repeats: 3 });
    return { ours: typing('vipbuf'), peers: [peer('CodeMirror `RangeSet.map`', 2, typing('codeMirror'))] };
  },
};

export const rows = [
  createRow,
  ...traceNames.flatMap(typingRows),
  ...editingRows,
  rangesRow,
  bigTextRow('edits', '100,000 scattered edits'),
  bigTextRow('reads', '500,000 random line reads'),
  bigTextRow('scan', 'A full line scan'),
  ...fileRows,
  ...historyRows,
  ...commandRows,
  ...treeRows,
  ...sandboxRows,
  ...scriptRows,
];

/** `needs` is how much more work the job itself is at ten times the size. */
export const growthRows = [
  { id: 'growth-text', job: 'text', work: 'Type 50,000 keys', unit: 'lines', size: 200_000, needs: 1 },
  {
    id: 'growth-line',
    job: 'lineLength',
    work: 'Type 50,000 keys',
    unit: 'characters in the line',
    size: 4_000_000,
    needs: 1,
  },
  { id: 'growth-markers', job: 'markers', work: 'Type 50,000 keys', unit: 'markers', size: 30_000, needs: 1 },
  {
    id: 'growth-cursors',
    job: 'cursors',
    work: 'Type 5 keys at each',
    unit: 'cursors',
    size: 1000,
    needs: 10,
  },
  {
    id: 'growth-history',
    job: 'history',
    work: 'Make, undo and redo',
    unit: 'steps',
    size: 30_000,
    needs: 10,
  },
  {
    id: 'growth-journal',
    job: 'journal',
    work: 'Journal and recover',
    unit: 'edits',
    size: 30_000,
    needs: 10,
  },
];

export function inputsIn(folder, scale) {
  return {
    folder,
    scale,
    log: (megabytes, script) => logFile(folder, Math.round(megabytes * MB * scale), script),
  };
}
