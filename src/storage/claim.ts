// One writer to a file. Node has no call for the system's locks, so a claim is a small file that names its owner.
import { dirname, join } from 'node:path';
import { VipbufError } from '../buffer/index.js';
import {
  attempt,
  close,
  failedWith,
  io,
  onDemand,
  randomTag,
  readAt,
  remove,
  sleep,
  withFile,
  writeAt,
} from './io.js';
import { sidecarOf } from './paths.js';
import { sameFile } from './store/identity.js';
import type { Stamp } from './store/identity.js';

interface Owner {
  readonly pid: number;
  readonly host: string;
  /** On Linux: the thread, and the boot and the moment at which it started, since numbers are used again. */
  readonly thread?: number;
  readonly started?: string;
}

interface Note extends Owner {
  readonly token: string;
  /** The claim's own inode. A copy of it, made along with its folder, claims nothing. */
  readonly ino: number;
  /** The file that is claimed. */
  readonly path: string;
}

/** How long a claim may stay empty before its maker counts as dead, and how often to look. */
const PATIENCE_MS = 200;
const POLL_MS = 10;
const MOST_ROUNDS = 20;
const GUARD = '~';

const held = new Set<Claim>();
/** Claims of this thread that were given up but could not be removed. */
const abandoned = new Set<string>();
let self: Owner | undefined;

const readSmall = (fd: number): string => readAt(fd, Buffer.allocUnsafe(8192), 0).toString();
const readProc = (name: string): string | undefined =>
  attempt(() => withFile(`/proc/${name}`, 'read', readSmall));

function threadAt(name: string): { thread: number; started: string } | undefined {
  const status = readProc(`${name}/stat`);
  const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  if (!status || !fields) return undefined;
  const boot = readProc('sys/kernel/random/boot_id')?.trim();
  // A process that was killed lingers as a zombie until its parent asks after it.
  return { thread: parseInt(status), started: /[ZX]/.test(fields[0]) ? 'ended' : `${boot} ${fields[19]}` };
}

function whoAmI(): Owner {
  if (!self) {
    const host = readProc('sys/kernel/hostname')?.trim() ?? onDemand.os().hostname();
    self = { pid: process.pid, host, ...threadAt('thread-self') };
    process.once('exit', () => held.forEach((claim) => claim.release()));
  }
  return self;
}

function isAlive({ pid, host, thread, started, token }: Note): boolean {
  if (abandoned.has(token)) return false;
  if (host !== whoAmI().host) return true;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (!failedWith(error, 'EPERM')) return false;
  }
  if (thread === undefined) return true;
  const now = threadAt(`${pid}/task/${thread}`);
  // Other users' processes may be hidden.
  return now ? now.started === started : readProc(`${pid}/stat`) === undefined;
}

/** What is at a claim's place: nothing, or a text and its owner, if that is alive. */
function inspect(place: string): { text: string; owner: Note | undefined } | undefined {
  for (let waited = 0; ; waited += POLL_MS) {
    const stats = io.lstat(place);
    if (!stats) return undefined;
    let text: string;
    try {
      text = stats.isFile() ? withFile(place, 'read', readSmall) : '';
    } catch (error) {
      if (failedWith(error, 'ENOENT')) return undefined;
      throw error;
    }
    const note = attempt(() => JSON.parse(text) as Note);
    if (note && Number.isSafeInteger(note.pid) && note.pid > 0) {
      const moved = io.lstat(place)?.ino !== stats.ino;
      if (!moved) return { text, owner: note.ino === stats.ino && isAlive(note) ? note : undefined };
    } else if (waited >= PATIENCE_MS || Date.now() - stats.mtimeMs > 10 * PATIENCE_MS) {
      return { text, owner: undefined };
    }
    sleep(POLL_MS);
  }
}

function occupied(path: string, { pid, host }: Owner, place: string): VipbufError {
  const here = host === whoAmI().host;
  const who = here && pid === process.pid ? 'this process' : `process ${pid}${here ? '' : ` on ${host}`}`;
  const advice = here ? '' : ` If that process is gone, delete ${place}.`;
  return new VipbufError(
    'OCCUPIED',
    `${path} is open for writing in ${who}. Close it there, or open it with readOnly.${advice}`,
  );
}

function create(place: string, path: string, token: string): boolean {
  let fd: number;
  try {
    fd = io.open(place, 'create', 0o644);
  } catch (error) {
    if (failedWith(error, 'EEXIST')) return false;
    throw error;
  }
  try {
    const { ino } = io.fstat(fd);
    writeAt(fd, Buffer.from(JSON.stringify({ ...whoAmI(), token, ino, path } satisfies Note)), 0);
    // Had this thread stalled for long before writing, another would have taken the claim over.
    return io.lstat(place)?.ino === ino;
  } catch (error) {
    abandoned.add(token);
    attempt(() => io.unlink(place));
    throw error;
  } finally {
    close(fd);
  }
}

function take(
  place: string,
  path: string,
  token: string,
  applies: (owner: Note) => boolean = () => true,
): void {
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (create(place, path, token)) return;
    const found = inspect(place);
    if (!found) continue;
    if (found.owner && applies(found.owner)) throw occupied(path, found.owner, place);
    // Two may find the same dead claim. Only one at a time may remove it, or the second would remove the first's.
    take(place + GUARD, path, token);
    try {
      if (inspect(place)?.text === found.text) io.unlink(place);
    } finally {
      attempt(() => io.unlink(place + GUARD));
    }
  }
  throw new VipbufError('OCCUPIED', `Others keep opening and closing ${path}. Try again.`);
}

/** Hard links share no folder, so a file that has several is also claimed by its inode. */
function inodePlaceOf({ dev, ino }: Stamp): string {
  return join(onDemand.os().tmpdir(), `vipbuf-${dev}-${ino}.claim`);
}

function leadsTo(path: string, file: Stamp): boolean {
  const stats = attempt(() => io.lstat(path));
  return stats !== undefined && sameFile(stats, file);
}

/** The file, if it has other names. One may have been claimed before it had any, by this thread or in this folder. */
function linkedFile(path: string): Stamp | undefined {
  const file = io.lstat(path);
  if (!file?.isFile() || file.nlink < 2) return undefined;
  for (const other of held) {
    if (other.path !== path && leadsTo(other.path, file)) throw occupied(path, whoAmI(), '');
  }
  const folder = dirname(path);
  for (const name of attempt(() => io.list(folder)) ?? []) {
    const owner = name.endsWith('.vipbuf-claim') && attempt(() => inspect(join(folder, name)))?.owner;
    if (owner && leadsTo(owner.path, file)) throw occupied(path, owner, join(folder, name));
  }
  return file;
}

/** The right to write a file, its journal and its temporary files. `path` has no symbolic links. */
export class Claim {
  private readonly token: string = randomTag();
  private readonly places: string[] = [];

  constructor(readonly path: string) {
    try {
      const linked = linkedFile(path);
      this.add(sidecarOf(path, 'claim'));
      if (linked) this.addInode(linked);
    } catch (error) {
      this.release();
      throw error;
    }
    held.add(this);
  }

  release(): void {
    held.delete(this);
    for (const place of this.places.splice(0)) {
      try {
        // The folder may have been replaced, and the claim there be another's.
        if (withFile(place, 'read', readSmall).includes(this.token)) io.unlink(place);
        remove(place + GUARD);
      } catch (error) {
        if (!failedWith(error, 'ENOENT')) abandoned.add(this.token);
      }
    }
  }

  private add(place: string, applies?: (owner: Note) => boolean): void {
    try {
      take(place, this.path, this.token, applies);
    } catch (error) {
      abandoned.add(this.token);
      throw error;
    }
    this.places.push(place);
  }

  private addInode(file: Stamp): void {
    try {
      this.add(inodePlaceOf(file), (owner) => leadsTo(owner.path, file));
    } catch (error) {
      if (!cannotWriteThere(error)) throw error;
      abandoned.delete(this.token);
    }
  }
}

export function cannotWriteThere(error: unknown): boolean {
  return failedWith(error, 'EACCES', 'EPERM', 'EROFS', 'ENOSPC', 'EDQUOT', 'ENOENT');
}

/** Throws `OCCUPIED` if a writer has the file. It creates nothing. */
export function refuseIfClaimed(path: string): void {
  const linked = linkedFile(path);
  for (const place of [sidecarOf(path, 'claim'), ...(linked ? [inodePlaceOf(linked)] : [])]) {
    const owner = inspect(place)?.owner;
    if (owner && (owner.path === path || !linked || leadsTo(owner.path, linked)))
      throw occupied(path, owner, place);
  }
}
