// npm run bench -- [--only PATTERN] [--rounds N] [--scale FACTOR] [--keep FILE] [--write]
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { hashOf, job } from './measure.js';
import { growthTable, resultTable, writeDocs } from './report.js';
import { growthRows, inputsIn, rows } from './rows.js';

const { values } = parseArgs({
  options: {
    only: { type: 'string', default: '' },
    rounds: { type: 'string', default: '3' },
    scale: { type: 'string', default: '1' },
    keep: { type: 'string' },
    write: { type: 'boolean', default: false },
  },
});
if ((values.write || values.keep) && values.scale !== '1')
  throw new Error('--write and --keep need the full size.');
if (values.write && values.only && !values.keep) throw new Error('--write needs a whole run, or --keep.');

/** Each row's last result by its id. With --keep they outlast the run, so that the rows can be measured in parts. */
const kept = values.keep && existsSync(values.keep) ? JSON.parse(readFileSync(values.keep, 'utf8')) : {};
const keptOf = (list) => list.filter(({ id }) => id in kept).map((row) => ({ ...kept[row.id], row }));

function median(samples, field) {
  const sorted = samples.map((sample) => sample[field]).sort((a, b) => a - b);
  return sorted[sorted.length >> 1];
}

/** Runs the contenders in turn, round after round, so that a slow spell of the machine hits them alike. */
function sampleAll(runs, rounds, folder) {
  const all = runs.map(() => []);
  for (let round = 0; round < rounds; round++)
    runs.forEach((run, at) => all[at].push(...(run(folder) ?? [])));
  return all;
}

function measureRow(row, inputs) {
  const { ours, peers } = row.create(inputs);
  const runs = [ours, ...peers.map(({ run }) => run)];
  const [mine, ...theirs] = sampleAll(runs, row.rounds ?? Number(values.rounds), inputs.folder);
  const expected = row.output === undefined ? mine[0].hash : hashOf(row.output);
  const summary = (name, samples, otherOutput) => {
    if (!otherOutput && samples.some(({ hash }) => hash !== expected))
      throw new Error(`${row.id}: the output of ${name} differs.`);
    return { value: median(samples, row.figure ?? 'ms') / (row.per ?? 1), peakMb: median(samples, 'peakMb') };
  };
  const measured = ({ name, target, otherOutput }, at) =>
    theirs[at].length === 0
      ? { name, skipped: true }
      : { name, target, ...summary(name, theirs[at], otherOutput) };
  return { row, ours: summary('vipbuf', mine), peers: peers.map(measured) };
}

function measureGrowth(row, folder) {
  const runs = [1, 10].map((times) =>
    job(`growth.${row.job}`, { size: row.size * times }, { warmUps: 2, repeats: 3, collect: true }),
  );
  const [small, large] = sampleAll(runs, Number(values.rounds), folder);
  const both = (field) => [median(small, field), median(large, field)];
  return { row, ms: both('ms'), mb: both('retainedMb') };
}

const folder = mkdtempSync(join(tmpdir(), 'vipbuf-bench-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
process.on('SIGINT', () => process.exit(130));

async function measureEach(list, measure) {
  const results = [];
  for (const row of list.filter(({ id }) => new RegExp(values.only).test(id))) {
    console.error(`Measuring ${row.id}`);
    results.push(measure(row));
    kept[row.id] = { ...results.at(-1), row: undefined };
    if (values.keep) writeFileSync(values.keep, JSON.stringify(kept));
    await new Promise(setImmediate); // lets Ctrl-C in
  }
  return results;
}

const inputs = inputsIn(folder, Number(values.scale));
const results = await measureEach(rows, (row) => measureRow(row, inputs));
const growth = await measureEach(growthRows, (row) => measureGrowth(row, folder));
if (results.length > 0) console.log(`\n${resultTable(results)}`);
if (growth.length > 0) console.log(`\n${growthTable(growth)}`);
if (values.write) {
  const unmeasured = [...rows, ...growthRows].filter(({ id }) => !(id in kept));
  writeDocs(keptOf(rows), keptOf(growthRows), unmeasured);
}
