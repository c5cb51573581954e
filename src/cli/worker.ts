import { parentPort } from 'node:worker_threads';
import type { Job } from './job.js';
import { SharedState } from './shared-state.js';
import { workOnFiles } from './work.js';
import type { Outcome } from './work.js';

const finished = (outcomes: Outcome[]): void => parentPort?.postMessage(outcomes);

parentPort?.once('message', ({ job, cells }: { job: Job; cells: Int32Array }) => {
  // A plugin's timer must not keep the thread alive.
  void workOnFiles(job, new SharedState(cells), { finished }).then(() => process.exit());
});
