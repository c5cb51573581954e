// The rows on undo history that is kept on disk.
import { traceNames } from './inputs.js';
import { job } from './measure.js';

const STORED_STEPS = 100_000;
const FLUSH_EVERY = 5000;

const opening = (isTyped) =>
  job('history.open', { steps: STORED_STEPS, isTyped }, { warmUps: 20, repeats: 41 });

function typingRow(id, work, name, args) {
  const typing = (undoFile) =>
    job(`history.${name}`, { ...args, undoFile, flushEvery: FLUSH_EVERY }, { warmUps: 6, repeats: 7 });
  return {
    id: `undo-file-${id}`,
    work: `${work} with \`undoFile\``,
    create: () => ({
      ours: typing(true),
      peers: [{ name: 'the journal alone', target: 1 / 1.2, run: typing(false) }],
    }),
  };
}

export const historyRows = [
  {
    id: 'undo-file-open',
    work: 'Open a file with 100,000 stored undo steps',
    create: () => ({
      ours: opening(true),
      peers: [{ name: 'the same with none', target: 1 / 2, run: opening(false) }],
    }),
  },
  typingRow('typing', 'Type 100,000 keys', 'type', { keys: 100_000 }),
  ...traceNames.map((trace) => typingRow(trace, `Replay ${trace}`, 'replay', { trace })),
];
