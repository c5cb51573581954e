// QuickJS has no Intl and knows no locale. The runtime around it has both, and is asked through JSON.

type Request = [kind: string, locales: unknown, options: unknown, method: string, args: unknown[]];

/** The classes that a macro gets, with their methods. */
export const INTL_METHODS: Record<string, string[]> = {
  Collator: ['compare'],
  DateTimeFormat: ['format', 'formatToParts', 'formatRange'],
  DisplayNames: ['of'],
  ListFormat: ['format', 'formatToParts'],
  NumberFormat: ['format', 'formatToParts'],
  PluralRules: ['select'],
  RelativeTimeFormat: ['format', 'formatToParts'],
  Segmenter: ['segment'],
};

const BUILT_INS = ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString'];
const CASES = ['toLocaleUpperCase', 'toLocaleLowerCase'];

type Members = Record<string, (...args: unknown[]) => unknown>;

/** Making a collator costs far more than using it, and a sort uses one many times. */
let last: { key: string; object: Members } | undefined;

function perform([kind, locales, options, method, given]: Request): unknown {
  const args = given.map((each) => {
    const { number, bigint } = Object(each) as { number?: string; bigint?: string };
    return number !== undefined
      ? Number(number)
      : bigint !== undefined
        ? BigInt(bigint)
        : (each ?? undefined);
  });
  const settings = [locales ?? undefined, options ?? undefined];
  if (kind === 'Date' && BUILT_INS.includes(method))
    return (new Date(Number(args[0])) as unknown as Members)[method](...settings);
  if (kind === 'String' && CASES.includes(method))
    return (String(args[0]) as unknown as Members)[method](...settings);
  if (!Object.hasOwn(INTL_METHODS, kind) || !['resolvedOptions', ...INTL_METHODS[kind]].includes(method))
    throw new TypeError('Intl has no such method.');
  const key = JSON.stringify([kind, settings]);
  if (last?.key !== key)
    last = { key, object: Reflect.construct(Reflect.get(Intl, kind), settings) as Members };
  const result = last.object[method](...args);
  if (method !== 'segment') return result;
  return Array.from(result as Intl.Segments, ({ segment, index, isWordLike }) => ({
    segment,
    index,
    isWordLike,
  }));
}

export function serveIntl(request: string): string {
  try {
    return JSON.stringify({ value: perform(JSON.parse(request) as Request) });
  } catch (error) {
    return JSON.stringify({ name: (error as Error).name, message: (error as Error).message });
  }
}

/** Gives what adds `Intl` and the locale methods to a context. Self-contained: see `scriptOf`. */
export function guestIntl(methods: typeof INTL_METHODS): (ask: (request: string) => string) => void {
  return (ask) => {
    function call(
      kind: string,
      locales: unknown,
      options: unknown,
      method: string,
      given: unknown[],
    ): unknown {
      const args = given.map((each) => {
        if (typeof each === 'bigint') return { bigint: `${each}` };
        if (typeof each === 'number' || each instanceof Date) return { number: `${+each}` };
        return typeof each === 'object' && each && Symbol.iterator in each ? [...(each as unknown[])] : each;
      });
      const reply = JSON.parse(ask(JSON.stringify([kind, locales, options, method, args])));
      if (!reply.name) return reply.value;
      throw new (reply.name === 'RangeError' ? RangeError : TypeError)(reply.message);
    }

    const define = (target: object, name: string, value: unknown): unknown =>
      Object.defineProperty(target, name, { value, writable: true, configurable: true });

    const intl = {};
    for (const [kind, names] of Object.entries(methods)) {
      define(intl, kind, function (locales: unknown, options: unknown): Members {
        const resolved = call(kind, locales, options, 'resolvedOptions', []);
        const object: Members = { resolvedOptions: () => ({ ...(resolved as object) }) };
        for (const name of names) object[name] = (...args) => call(kind, locales, options, name, args);
        return object;
      });
    }
    define(globalThis, 'Intl', intl);

    const add = (type: { prototype: object }, name: string, kind: string, method: string = name): unknown =>
      define(type.prototype, name, function (this: unknown, locales: unknown, options: unknown): unknown {
        return call(kind, locales, options, method, [(this as object).valueOf()]);
      });
    for (const name of ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString'])
      add(Date, name, 'Date');
    for (const name of ['toLocaleUpperCase', 'toLocaleLowerCase']) add(String, name, 'String');
    for (const type of [Number, BigInt]) add(type, 'toLocaleString', 'NumberFormat', 'format');
    define(
      String.prototype,
      'localeCompare',
      function (this: unknown, ...[other, locales, options]: unknown[]) {
        return call('Collator', locales, options, 'compare', [String(this), String(other)]);
      },
    );
  };
}
