// Who holds a lock, and whether that process still runs.
import { attempt, failedWith, io, onDemand, readAt, withFile } from '../io.js';

export interface Owner {
  readonly pid: number;
  readonly host: string;
  /** On Linux: the thread, and the boot and the moment at which it started, since numbers are used again. */
  readonly thread?: number;
  readonly started?: string;
  /** On Linux: the namespace in which `pid` has its meaning. A container has its own. */
  readonly pidSpace?: string;
}

/** The kernel gives the first namespace this number. From there, every process can be seen. */
const OUTERMOST_SPACE = 'pid:[4026531836]';

let self: Owner | undefined;

let smallBlock: Buffer | undefined;

export const readSmall = (fd: number): string =>
  readAt(fd, (smallBlock ??= Buffer.allocUnsafe(8192)), 0).toString();
const readProc = (name: string): string | undefined =>
  attempt(() => withFile(`/proc/${name}`, 'read', readSmall));
const linkInProc = (name: string): string | undefined => attempt(() => io.readlink(`/proc/${name}`));
const thisBoot = (): string | undefined => readProc('sys/kernel/random/boot_id')?.trim();

function threadAt(name: string): { thread: number; started: string } | undefined {
  const status = readProc(`${name}/stat`);
  const fields = status?.slice(status.lastIndexOf(')') + 2).split(' ');
  if (!status || !fields) return undefined;
  // A process that was killed lingers as a zombie until its parent asks after it.
  const started = /[ZX]/.test(fields[0]) ? 'ended' : `${thisBoot()} ${fields[19]}`;
  return { thread: parseInt(status), started };
}

export function whoAmI(): Owner {
  if (self) return self;
  const { pid } = process;
  const host = readProc('sys/kernel/hostname')?.trim() ?? onDemand.os().hostname();
  // A /proc that was mounted for another namespace gives other numbers.
  const thread = linkInProc('self') === String(pid) ? threadAt('thread-self') : undefined;
  return (self = { pid, host, ...thread, pidSpace: linkInProc('self/ns/pid') });
}

/** A process of another namespace counts as alive, unless all processes can be seen and it is not among them. */
function isAliveElsewhere({ pid, pidSpace, started }: Owner): boolean {
  const boot = thisBoot();
  if (boot !== undefined && started !== undefined && !started.startsWith(boot)) return false;
  if (whoAmI().pidSpace !== OUTERMOST_SPACE || readProc('1/stat') === undefined) return true;
  const mayBeOwner = (name: string): boolean => {
    if (!/^\d+$/.test(name) || (linkInProc(`${name}/ns/pid`) ?? pidSpace) !== pidSpace) return false;
    const status = readProc(`${name}/status`) ?? '';
    return new RegExp(`^NSpid:\\t.*\\t${pid}$`, 'm').test(status) && !/^State:\s+[ZX]/m.test(status);
  };
  return attempt(() => io.list('/proc').some(mayBeOwner)) ?? true;
}

export function isAlive(owner: Owner): boolean {
  const { pid, host, thread, started, pidSpace } = owner;
  if (host !== whoAmI().host) return true;
  if (pidSpace !== undefined && pidSpace !== whoAmI().pidSpace) return isAliveElsewhere(owner);
  try {
    process.kill(pid, 0);
  } catch (error) {
    if (!failedWith(error, 'EPERM')) return false;
  }
  if (thread === undefined || whoAmI().thread === undefined) return true;
  const now = threadAt(`${pid}/task/${thread}`);
  // Other users' processes may be hidden.
  return now ? now.started === started : readProc(`${pid}/stat`) === undefined;
}

export function describeOwner({ pid, host, pidSpace }: Owner): string {
  const me = whoAmI();
  if (host !== me.host) return `process ${pid} on ${host}`;
  if (pidSpace !== undefined && pidSpace !== me.pidSpace) return `process ${pid} of another PID namespace`;
  return pid === me.pid ? 'this process' : `process ${pid}`;
}
