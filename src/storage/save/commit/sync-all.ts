// Syncs and deletions of many files. A disk serves several at once in little more than the time of one.
import { dirname } from 'node:path';
import { attempt, io, isWindows, patiently, syncFolderOf, withFile } from '../../io.js';

/** Fewer files than this take less time than starting a thread does. */
const FEWEST_TO_OVERLAP = 256;
/** If the other thread takes this long over one file, it may have died, and this thread does that file too. */
const PATIENCE_MS = 10_000;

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
      end(!error ? ${DONE} : /^(EINVAL|ENOTSUP|EISDIR|EPERM)$/.test(error.code) ? ${LEFT} : ${FAILED});
      fs.close(fd, next);
    });
  }
  for (let lane = 0; lane < 8; lane++) next();`;

/** Both threads take paths from one list, so if the other never starts, this one does all the work. */
function overlap(task: 'sync' | 'delete', paths: readonly string[], doOne: (at: number) => void): void {
  if (paths.length < FEWEST_TO_OVERLAP || isWindows()) return paths.forEach((_, at) => doOne(at));
  const cells = new Int32Array(new SharedArrayBuffer((paths.length + 1) * Int32Array.BYTES_PER_ELEMENT));
  attempt(() => io.startThread(HELPER, { task, paths, cells }));
  try {
    for (let at; (at = Atomics.add(cells, 0, 1)) < paths.length; cells[at + 1] = DONE) doOne(at);
  } finally {
    Atomics.store(cells, 0, paths.length);
  }
  for (let at = 0; at < paths.length; at++) {
    Atomics.wait(cells, at + 1, WAITING, PATIENCE_MS);
    // A disk's error is told only once, so trying again would hide it.
    if (cells[at + 1] === FAILED) throw new Error(`the disk could not sync ${paths[at]}`);
    if (cells[at + 1] !== DONE) doOne(at);
  }
}

/** Syncs the bytes of `files`, and once each, the folders that `named` lie in. */
export function syncAll(files: readonly string[], named: readonly string[]): void {
  const byFolder = new Map(named.map((path) => [dirname(path), path]));
  const paths = [...files, ...byFolder.keys()];
  overlap('sync', paths, (at) => {
    if (at < files.length) withFile(paths[at], isWindows() ? 'update' : 'read', (fd) => io.sync(fd));
    else syncFolderOf(byFolder.get(paths[at]) as string);
  });
}

/** Deleting a file's last name can wait for the disk, which is told that the space is free. */
export function deleteAll(paths: readonly string[]): void {
  overlap('delete', paths, (at) => patiently(() => io.unlink(paths[at])));
}
