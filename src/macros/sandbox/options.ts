import { check, VipbufError } from '../../buffer/index.js';
import { DEFAULT_MEMORY_MB, DEFAULT_TIMEOUT_MS, MAX_MEMORY_MB } from './limits.js';

/** How `Do` runs a macro. */
export interface DoOptions {
  /** Data that the macro gets a copy of as `args`; by default `{}`. */
  readonly args?: unknown;
  /** The wall-clock time allowed, that of the commands included: 5000 by default, `Infinity` for no limit. */
  readonly timeoutMs?: number;
  /** The size of the macro's heap, and the most that it may print, return or pass in one call: 128 by default. */
  readonly memoryMb?: number;
  /** How much the macro may add to the buffer and its history: by default `memoryMb`. `Infinity` suits a big file, whose edits go to disk. */
  readonly hostMemoryMb?: number;
  /** The only commands and queries that the macro gets; by default all that are open to macros. */
  readonly allow?: readonly string[];
  /** Refuses the macro's edits with `READ_ONLY`. It may still move and select. */
  readonly readOnly?: boolean;
  /** `'inline'` runs the macro in this process: calls are much faster, but one that exhausts its memory can end the host. */
  readonly isolation?: 'process' | 'inline';
  /** What runs the macro. By default, `'auto'`, it is isolated-vm where that loads and QuickJS elsewhere. Naming one refuses the other. */
  readonly engine?: 'auto' | 'isolated-vm' | 'quickjs';
  /** The Node, Bun or Deno that runs the sandbox's process, as a path or a name on `PATH`. By default `process.execPath`. */
  readonly execPath?: string;
}

/** How `DoAsync` runs a macro. It always uses a process, whatever `isolation` says. */
export interface DoAsyncOptions extends DoOptions {
  /** Ends the macro with `ABORTED`, and takes back what it did. */
  readonly signal?: AbortSignal;
  /** In a page, where you serve the file `vipbuf/browser/sandbox/worker`. Only a strict content security policy needs it. */
  readonly workerUrl?: string;
}

/** A macro with its options, checked and complete. */
export interface Job extends Required<Omit<DoOptions, 'allow' | 'execPath'>> {
  readonly code: string;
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
    throw new VipbufError('TOO_LARGE', `memoryMb is ${memoryMb}; the most is ${MAX_MEMORY_MB}.`);
  }
  if (allow !== undefined && !Array.isArray(allow)) check.fail('allow', 'an array of names', allow);
  if (signal !== undefined && typeof signal?.addEventListener !== 'function') {
    check.fail('signal', 'an AbortSignal', signal);
  }
  const { engine = 'auto', execPath, workerUrl } = given;
  if (execPath === '') check.fail('execPath', 'the path or name of a program', execPath);
  return {
    code: check.string(code, 'The code').replace(/^#!/, '//'),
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
