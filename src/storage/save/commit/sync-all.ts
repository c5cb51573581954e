// Syncs and deletions of many files. A disk serves several at once in little more than the time of one.
import { dirname } from 'node:path';
import { attempt, close, failedWith, io, isWindows, patiently, syncFolderOf, withFile } from '../../io.js';

/** Fewer files than this take less time than starting a thread does. */
const FEWEST_FOR_THREAD = 256;
const FEWEST_FOR_POOL = 8;
/** How many calls are handed to Node's pool at once. The pool runs four of them, unless it was made bigger. */
export const MOST_AT_ONCE: number = 32;
/** If the other thread takes this long over one file, it may have died, and this thread does that file too. */
const PATIENCE_MS = 10_000;

/** What a file system says if it cannot sync this kind of file. */
const NO_SUCH_CALL = ['EINVAL', 'ENOTSUP', 'EISDIR', 'EPERM'];

const [WAITING, DONE, LEFT, FAILED] = [0, 1, 2, 3];

/** The other thread. Cell 0 is the index of the next path to take, and each path has a cell for its outcome. */
const HELPER = `
  const fs = process.getBuiltinModule('node:fs');
  const { task, paths, cells } = process.getBuiltinModule('node:worker_threads').workerData;
  function next() {
    const at = Atomics.add(cells, 0, 1);
    if (at >= paths.length) return;
    const end = (outcome) => (Atomics.store(cells, at + 1, outcome), Atomics.notify(cells, at + 1));
    if (task === 'delete') return fs.unlink(paths[at], (error) => (end(error ? ${LEFT} : ${DONE}), next()));
    let fd;
    try {
      fd = fs.openSync(paths[at], 'r');
    } catch {
      return end(${LEFT});
    }
    fs.fsync(fd, (error) => {
      end(!error ? ${DONE} : ${JSON.stringify(NO_SUCH_CALL)}.includes(error.code) ? ${LEFT} : ${FAILED});
      fs.close(fd, next);
    });
  }
  for (let lane = 0; lane < 8; lane++) next();`;

/** One task for many paths. Work that yields a round waits until it is done, and is thrown its failure. */
export interface Round {
  readonly task: 'sync' | 'delete';
  readonly paths: readonly string[];
  /** Does the task for one path on this thread. It also takes over where another thread could not do it. */
  doOne(at: number): void;
}

export type Rounds = Generator<Round, void, void>;

/** Neighbours share a folder and a block of inodes, and their syncs would wait for each other there. */
function spread<T>(items: readonly T[]): T[] {
  if (items.length <= MOST_AT_ONCE) return [...items];
  const step = Math.ceil(items.length / MOST_AT_ONCE);
  const spreadOut: T[] = [];
  for (let first = 0; first < step; first++)
    for (let at = first; at < items.length; at += step) spreadOut.push(items[at]);
  return spreadOut;
}

/** Syncs the bytes of `files`, and once each, the folders that `named` lie in. */
export function syncing(files: readonly string[], named: readonly string[]): Round {
  const byFolder = new Map(named.map((path) => [dirname(path), path]));
  const paths = [...spread(files), ...spread([...byFolder.keys()])];
  const doOne = (at: number): void => {
    if (at < files.length) withFile(paths[at], isWindows() ? 'update' : 'read', (fd) => io.sync(fd));
    else syncFolderOf(byFolder.get(paths[at]) as string);
  };
  return { task: 'sync', paths, doOne };
}

/** Deleting a file's last name can wait for the disk, which is told that the space is free. */
export function deleting(paths: readonly string[]): Round {
  return { task: 'delete', paths, doOne: (at) => patiently(() => io.unlink(paths[at])) };
}

/** A disk's error is told only once, so trying again would hide it. */
const lostWrite = (path: string, cause?: Error): Error =>
  new Error(`the disk could not sync ${path}`, { cause });

/** Both threads take paths from one list, so if the other never starts, this one does all the work. */
function overlap({ task, paths, doOne }: Round): void {
  if (paths.length < FEWEST_FOR_THREAD || isWindows()) return paths.forEach((_, at) => doOne(at));
  const cells = new Int32Array(new SharedArrayBuffer((paths.length + 1) * Int32Array.BYTES_PER_ELEMENT));
  attempt(() => io.startThread(HELPER, { task, paths, cells }));
  try {
    for (let at; (at = Atomics.add(cells, 0, 1)) < paths.length; cells[at + 1] = DONE) doOne(at);
  } finally {
    Atomics.store(cells, 0, paths.length);
  }
  for (let at = 0; at < paths.length; at++) {
    Atomics.wait(cells, at + 1, WAITING, PATIENCE_MS);
    if (cells[at + 1] === FAILED) throw lostWrite(paths[at]);
    if (cells[at + 1] !== DONE) doOne(at);
  }
}

/** The same through the event loop, which needs no thread to be started. Nothing is under way when it ends. */
async function overlapAsync(round: Round): Promise<void> {
  const { task, paths, doOne } = round;
  if (paths.length < FEWEST_FOR_POOL || isWindows()) return overlap(round);
  const left: number[] = [];
  let failure: Error | undefined;
  let taken = 0;
  const runLane = (end: () => void): void => {
    const next = (): void => {
      if (taken === paths.length || failure) return end();
      const at = taken++;
      if (task === 'delete') return io.unlinkAsync(paths[at], (error) => (error && left.push(at), next()));
      const fd = attempt(() => io.open(paths[at], 'read'));
      if (fd === undefined) return (left.push(at), end());
      io.syncAsync(fd, (error) => {
        close(fd);
        if (failedWith(error, ...NO_SUCH_CALL)) left.push(at);
        else if (error) failure ??= lostWrite(paths[at], error);
        next();
      });
    };
    next();
  };
  await Promise.all(Array.from({ length: MOST_AT_ONCE }, () => new Promise<void>(runLane)));
  if (failure) throw failure;
  // A lane ends at a file that it cannot open, as when descriptors run out.
  while (taken < paths.length) left.push(taken++);
  for (const at of left) doOne(at);
}

export function syncAll(files: readonly string[], named: readonly string[]): void {
  overlap(syncing(files, named));
}

export function runRounds(work: Rounds): void {
  for (let step = work.next(); !step.done;) {
    try {
      overlap(step.value);
    } catch (error) {
      step = work.throw(error);
      continue;
    }
    step = work.next();
  }
}

export async function runRoundsAsync(work: Rounds): Promise<void> {
  for (let step = work.next(); !step.done;) {
    step = await overlapAsync(step.value).then(
      () => work.next(),
      (error) => work.throw(error),
    );
  }
}
