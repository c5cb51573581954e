import { check, VipbufError } from '../../buffer/index.js';
import { DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT_MS, MAX_MEMORY_MB } from './limits.js';

/** How `Do` runs a macro. */
export interface DoOptions {
  /** Data for the macro, which gets a copy of it as `args`. The default is `{}`. */
  readonly args?: unknown;
  /**
   * The time limit in milliseconds. Time spent in commands counts too. The default is 5000. Pass `Infinity`
   * for no limit.
   */
  readonly timeoutMs?: number;
  /**
   * The size of the macro's heap, in megabytes. It also limits how much the macro may print, return or pass
   * in one call. The default is 128.
   */
  readonly memoryMb?: number;
  /**
   * How many megabytes the macro may add to the buffer and its history. The default is `memoryMb`. Pass
   * `Infinity` for a big file, whose edits go to disk.
   */
  readonly hostMemoryMb?: number;
  /**
   * The names of the commands and queries that the macro may call. By default it may call all that are open
   * to macros.
   */
  readonly allow?: readonly string[];
  /** Refuses the macro's edits with `READ_ONLY`. It may still move and select. */
  readonly readOnly?: boolean;
  /**
   * With `'inline'`, the macro runs in this process. Its calls are then much faster, but a macro that runs
   * out of memory can crash your program.
   */
  readonly isolation?: 'process' | 'inline';
  /**
   * The JavaScript engine that runs the macro. The default, `'auto'`, uses isolated-vm if that can be loaded,
   * and QuickJS otherwise. If you name an engine, the other is never used.
   */
  readonly engine?: 'auto' | 'isolated-vm' | 'quickjs';
  /**
   * The Node, Bun or Deno executable that runs the sandbox. Give a path, or a name on `PATH`. The default is
   * `process.execPath`.
   */
  readonly execPath?: string;
}

/** How `DoAsync` runs a macro. It always uses a process, whatever `isolation` says. */
export interface DoAsyncOptions extends DoOptions {
  /** Stops the macro with `ABORTED`, and rolls its changes back. */
  readonly signal?: AbortSignal;
  /**
   * The URL at which your page serves the file `vipbuf/browser/sandbox/worker`. You need it only under a
   * strict content security policy.
   */
  readonly workerUrl?: string;
}

/** A macro with its options, checked and complete. */
export interface Job extends Required<Omit<DoOptions, 'allow' | 'execPath'>> {
  readonly code: string;
  /** Whether the host's program goes on while the macro runs. */
  readonly isAsync: boolean;
  readonly execPath: string | undefined;
  readonly allow: ReadonlySet<string> | undefined;
  readonly signal: AbortSignal | undefined;
  readonly workerUrl: string | undefined;
}

const KEYS = [
  'args',
  'timeoutMs',
  'memoryMb',
  'hostMemoryMb',
  'allow',
  'readOnly',
  'isolation',
  'engine',
  'execPath',
] as const;

function positive(value: unknown, name: string): number {
  return typeof value === 'number' && value > 0 ? value : check.fail(name, 'a number above 0', value);
}

export function jobOf(code: string, options: DoAsyncOptions | undefined, isAsync: boolean): Job {
  const given = check.options(options, 'The options', isAsync ? [...KEYS, 'signal', 'workerUrl'] : KEYS);
  const { args = {}, timeoutMs = DEFAULT_TIMEOUT_MS, memoryMb = DEFAULT_MEMORY_MB } = given;
  const { hostMemoryMb = memoryMb, allow, readOnly = false, isolation = 'process', signal } = given;
  if (positive(memoryMb, 'memoryMb') > MAX_MEMORY_MB) {
    throw new VipbufError('TOO_LARGE', `memoryMb is ${memoryMb}, but the limit is ${MAX_MEMORY_MB}.`);
  }
  if (allow !== undefined && !Array.isArray(allow)) check.fail('allow', 'an array of names', allow);
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    check.fail('signal', 'an AbortSignal', signal);
  }
  const { engine = 'auto', execPath, workerUrl } = given;
  if (execPath === '') check.fail('execPath', 'the path or name of a program', execPath);
  return {
    code: check.string(code, 'The code').replace(/^#!/, '//'),
    isAsync,
    args,
    timeoutMs: positive(timeoutMs, 'timeoutMs'),
    memoryMb,
    hostMemoryMb: positive(hostMemoryMb, 'hostMemoryMb'),
    allow: allow && new Set(allow.map((name) => check.string(name, 'Each name in allow'))),
    readOnly: check.boolean(readOnly, 'readOnly'),
    isolation: check.oneOf(isolation, 'isolation', ['process', 'inline']),
    engine: check.oneOf(engine, 'engine', ['auto', 'isolated-vm', 'quickjs']),
    execPath: execPath === undefined ? undefined : check.string(execPath, 'execPath'),
    signal,
    workerUrl: workerUrl === undefined ? undefined : check.string(workerUrl, 'workerUrl'),
  };
}
