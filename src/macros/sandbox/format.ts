// What `console.log` prints for a macro. Node, Bun and Deno have a function for it, and a page has none.

const DEEPEST_SHOWN = 6;
const MOST_ITEMS = 100;

const quote = (text: string): string =>
  `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`;

function listed<Item>(items: Item[], brackets: string, show: (item: Item) => string): string {
  const shown = items.slice(0, MOST_ITEMS).map(show);
  if (items.length > MOST_ITEMS) shown.push(`... ${items.length - MOST_ITEMS} more items`);
  return shown.length === 0 ? brackets : `${brackets[0]} ${shown.join(', ')} ${brackets[1]}`;
}

/** A value that has crossed the boundary, on one line, as Node shows a short one. */
function inspect(value: unknown, depth: number = 0): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null || value instanceof RegExp)
    return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof Date) return value.toJSON() ?? 'Invalid Date';
  if (depth > DEEPEST_SHOWN) return Array.isArray(value) ? '[Array]' : '[Object]';
  const inner = (each: unknown): string => inspect(each, depth + 1);
  if (Array.isArray(value)) return listed(value, '[]', inner);
  if (value instanceof Set) return `Set(${value.size}) ${listed([...value], '{}', inner)}`;
  if (value instanceof Map)
    return `Map(${value.size}) ${listed([...value], '{}', (pair) => pair.map(inner).join(' => '))}`;
  const field = ([key, each]: [string, unknown]): string =>
    `${/^[A-Za-z_]\w*$/.test(key) ? key : quote(key)}: ${inner(each)}`;
  return listed(Object.entries(value), '{}', field);
}

const plain = (value: unknown): string => (typeof value === 'string' ? value : inspect(value));

const PLACEHOLDERS: Record<string, (value: unknown) => string> = {
  s: plain,
  d: (value) => inspect(typeof value === 'bigint' ? value : Number(plain(value))),
  i: (value) => inspect(parseInt(plain(value))),
  f: (value) => inspect(parseFloat(plain(value))),
  j: (value) => String(JSON.stringify(value)),
  o: (value) => inspect(value),
  O: (value) => inspect(value),
  c: () => '',
};

export function formatWithoutNode(values: unknown[]): string {
  const [first] = values;
  if (typeof first !== 'string' || values.length === 1) return values.map(plain).join(' ');
  let used = 1;
  const head = first.replace(/%([sdifjoOc%])/g, (whole, letter: string) =>
    letter === '%' ? letter : used < values.length ? PLACEHOLDERS[letter](values[used++]) : whole,
  );
  return [head, ...values.slice(used).map(plain)].join(' ');
}

export function format(values: unknown[]): string {
  const util = (globalThis.process as typeof process | undefined)?.getBuiltinModule?.('node:util');
  return util ? util.formatWithOptions({ depth: DEEPEST_SHOWN }, ...values) : formatWithoutNode(values);
}
