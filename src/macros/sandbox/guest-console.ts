/** A macro's `console`. It passes on data that can cross, for the host to format. Self-contained: see `scriptOf`. */
export function createConsole(print: (values: unknown[]) => void): object {
  const DEEPEST_SHOWN = 5;

  function printable(value: unknown, around: unknown[]): unknown {
    if (typeof value === 'function') return `[Function ${value.name}]`;
    if (typeof value === 'symbol' || value instanceof Error) return String(value);
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof RegExp || value instanceof Date) return value;
    if (around.includes(value)) return '[Circular]';
    if (around.length > DEEPEST_SHOWN) return '[Object]';
    const inner = (each: unknown): unknown => printable(each, [...around, value]);
    if (Array.isArray(value)) return value.map(inner);
    if (ArrayBuffer.isView(value) && Symbol.iterator in value) return value;
    if (value instanceof Set) return new Set([...value].map(inner));
    if (value instanceof Map) return new Map([...value].map(([key, each]) => [inner(key), inner(each)]));
    if (Symbol.toStringTag in value) return `[${String(value[Symbol.toStringTag])}]`;
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, inner(each)]));
  }

  const log = (...values: unknown[]): void => {
    print(values.map((value) => printable(value, [])));
  };
  const assert = (holds: unknown, ...values: unknown[]): void => {
    if (!holds) log('Assertion failed', ...values);
  };
  // V8 has these, and they do nothing. QuickJS has no console at all.
  const silent = 'trace group groupCollapsed groupEnd clear count countReset time timeLog timeEnd'.split(' ');
  const others = globalThis.console ?? Object.fromEntries(silent.map((name) => [name, (): void => {}]));
  return { ...others, log, info: log, warn: log, error: log, debug: log, dir: log, table: log, assert };
}
