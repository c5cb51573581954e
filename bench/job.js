// Runs one job in this process, which it has to itself, and prints what it measured as JSON.
import { createHash } from 'node:crypto';

const { module, name, args, warmUps, repeats, collect } = JSON.parse(process.argv[2]);
const setUp = await (await import(`./jobs/${module}.js`))[name](args);

// A forced collection also makes V8 drop optimised code, so only jobs that need one get it.
function heapBytes() {
  // The memory of a dead Buffer is counted as free only by a later collection.
  for (let round = 0; collect && round < 3; round++) globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

async function once() {
  const { run, output, figures, end } = await setUp();
  const before = heapBytes();
  const start = performance.now();
  await run();
  const ms = performance.now() - start;
  const retainedMb = (heapBytes() - before) / 2 ** 20;
  const peakMb = process.resourceUsage().maxRSS / 1024;
  const own = figures?.();
  const hash = createHash('sha1')
    .update(String(await output()))
    .digest('hex');
  await end?.();
  return { ms, retainedMb, peakMb, hash, ...own };
}

const samples = [];
for (let repeat = 0; repeat < warmUps + repeats; repeat++) samples.push(await once());
// The first run's peak is the job's; later ones add the garbage of those before.
console.log(
  JSON.stringify(samples.slice(warmUps).map((sample) => ({ ...sample, peakMb: samples[0].peakMb }))),
);
