// Nothing in JavaScript can stop a regex, but Node's `vm` can. Elsewhere a match runs to its end.
interface Vm {
  Script: new (code: string) => { runInContext(context: object, options: { timeout: number }): unknown };
  createContext(globals: object): object;
}

type Runner = (work: () => unknown, timeout: number) => unknown;

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

let runner: Runner | undefined;

function createRunner(): Runner {
  const { process } = globalThis as { process?: { getBuiltinModule?(id: string): unknown } };
  const vm = process?.getBuiltinModule?.('vm') as Vm | undefined;
  if (!vm) return (work) => work();
  const globals: { work?: () => unknown } = { work: undefined };
  const context = vm.createContext(globals);
  const script = new vm.Script('work()');
  return (work, timeout) => {
    globals.work = work;
    try {
      return script.runInContext(context, { timeout });
    } finally {
      globals.work = undefined;
    }
  };
}

/**
 * Runs `work` with a time limit, and returns its result. Returns `undefined` if it was stopped after
 * `milliseconds`. Each call costs about 100 µs.
 *
 * Stopping skips any `catch` and `finally` in `work`, so use it only to match a regex.
 */
export function runWatched<T>(work: () => T, milliseconds: number): T | undefined {
  runner ??= createRunner();
  try {
    return runner(work, Math.min(Math.max(1, Math.ceil(milliseconds)), LONGEST_TIMEOUT_MS)) as T;
  } catch (error) {
    if ((error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw error;
  }
}
