/** How one side of the boundary treats what is not plain data. */
export interface Foreign {
  /** The kind and number of a value that crosses by reference; nothing to copy it. */
  refer(value: object): [kind: string, id: number] | undefined;
  /** The value that such a reference stands for here. */
  resolve(kind: string, id: number): unknown;
  /** Throws, saying that `what` cannot cross. */
  refuse(what: string): never;
  /** Told how many values are about to be written or built. Throws to stop it. */
  count(values: number): void;
  /** Called between steps that may be slow. Throws to stop them. */
  pause?(): void;
}

export interface Codec {
  encode(value: unknown): string;
  /** The same for a list that is known to be a plain array, and quicker. */
  encodeList(items: unknown[]): string;
  decode(text: string, from: number): unknown;
}

/**
 * Values as text: a letter, often a number and ";", then the parts. Unlike JSON it keeps undefined,
 * NaN and RegExps, and escapes nothing, so long text is only copied. A macro can send any text at
 * all, so `decode` trusts none of it. Self-contained: see `scriptOf`.
 */
export function createCodec(foreign: Foreign): Codec {
  const MAX_DEPTH = 200;
  const SHORTEST_RUN = 8;
  const LONGEST_NAMED_ARRAY = 256;
  /** Printing a longer one would keep the host busy, with no way to stop it. */
  const MOST_BIGINT_DIGITS = 100_000;
  const TOO_DEEP = `A value that holds itself, or is nested over ${MAX_DEPTH} deep,`;
  const constants: Record<string, unknown> = { u: undefined, n: null, t: true, f: false };

  const string = (value: string): string => `s${value.length};${value}`;

  const isName = (key: string): boolean => !(key[0] >= '0' && key[0] <= '9') && key !== 'length';

  /** Bulk calls are mostly lines and line numbers, which go as one string and as a range. */
  function writeRun(items: unknown[]): string | undefined {
    const { length, 0: first } = items;
    let index = 0;
    if (typeof first === 'string') {
      while (typeof items[index] === 'string' && !(items[index] as string).includes('\n')) index++;
      return index === length ? `L${length};${string(items.join('\n'))}` : undefined;
    }
    if (!Number.isSafeInteger(first) || Object.is(first, -0)) return undefined;
    while (Object.is(items[index], (first as number) + index)) index++;
    return index === length ? `R${length};${first};` : undefined;
  }

  function writeList(letter: string, items: unknown[], depth: number): string {
    foreign.count(items.length);
    const run = letter === 'a' && items.length >= SHORTEST_RUN ? writeRun(items) : undefined;
    if (run) return run;
    let parts = `${letter}${items.length};`;
    for (let index = 0; index < items.length; index++) parts += write(items[index], depth + 1);
    return parts;
  }

  /** A RegExp's match is an array with names as well. Looking for such keys in a long array would cost too much. */
  function writeArray(items: unknown[], depth: number): string {
    const list = writeList('a', items, depth);
    if (items.length > LONGEST_NAMED_ARRAY) return list;
    const keys = Object.keys(items);
    if (!isName(keys[keys.length - 1] ?? '0')) return list;
    return `A${list}${writeFields(items, keys.filter(isName), depth)}`;
  }

  function writeFields(object: object, keys: string[], depth: number): string {
    const parts: unknown[] = [];
    for (const key of keys) parts.push(key, (object as Record<string, unknown>)[key]);
    return writeList('o', parts, depth);
  }

  function writeObject(value: object, depth: number): string {
    if (depth > MAX_DEPTH) foreign.refuse(TOO_DEEP);
    if (Array.isArray(value)) return writeArray(value, depth);
    const reference = foreign.refer(value);
    if (reference) return `x${reference[1]};${string(reference[0])}`;
    if (typeof value === 'function') foreign.refuse('A function');
    if (value instanceof RegExp) return `r${string(value.source)}${string(value.flags)}`;
    if (value instanceof Date) return `D${value.getTime()};`;
    if (value instanceof Map) return writeList('M', [...value].flat(), depth);
    if (value instanceof Set) return writeList('S', [...value], depth);
    if (value instanceof Promise) foreign.refuse('A promise');
    if (value instanceof Error) {
      return writeObject({ ...value, name: value.name, message: value.message }, depth + 1);
    }
    const { toJSON } = value as { toJSON?: unknown };
    if (typeof toJSON === 'function') return write(toJSON.call(value), depth + 1);
    if (Symbol.iterator in value) return writeList('a', [...(value as Iterable<unknown>)], depth);
    const keys = Object.keys(value);
    const fields = writeFields(value, keys, depth);
    if (keys[0] === '0' || !Object.hasOwn(value, 0)) return fields;
    // An occurrence's named groups have the numbered ones as properties that are not enumerable.
    const hidden: unknown[] = [];
    while (Object.hasOwn(value, hidden.length)) hidden.push((value as unknown[])[hidden.length]);
    return `H${fields}${writeList('l', hidden, depth)}`;
  }

  function write(value: unknown, depth: number): string {
    switch (typeof value) {
      case 'string':
        return string(value);
      case 'number':
        return Object.is(value, -0) ? 'd-0;' : `d${value};`;
      case 'boolean':
        return value ? 't' : 'f';
      case 'undefined':
        return 'u';
      case 'bigint':
        return `b${string(value < 0 ? `-${(-value).toString(16)}` : value.toString(16))}`;
      case 'symbol':
        return foreign.refuse('A symbol');
      default:
        return value === null ? 'n' : writeObject(value as object, depth);
    }
  }

  let text = '';
  let at = 0;
  const damaged = (): never => foreign.refuse('A damaged value');

  function number(): number {
    // Most are a few digits, which need no slice and no general parser.
    let end = at;
    let value = 0;
    for (let digit; end - at < 9 && (digit = text.charCodeAt(end) - 48) >= 0 && digit <= 9; end++)
      value = value * 10 + digit;
    if (text[end] === ';') {
      at = end + 1;
      return value;
    }
    end = text.indexOf(';', at);
    if (end < 0) damaged();
    return Number(text.slice(at, (at = end + 1) - 1));
  }

  function size(): number {
    const value = number();
    return Number.isSafeInteger(value) && value >= 0 ? value : damaged();
  }

  function counted(): number {
    const length = size();
    foreign.count(length);
    return length;
  }

  function readString(): string {
    if (text[at++] !== 's') damaged();
    const length = size();
    return at + length > text.length ? damaged() : text.slice(at, (at += length));
  }

  function list(depth: number): unknown[] {
    if (depth > MAX_DEPTH) foreign.refuse(TOO_DEEP);
    const items: unknown[] = [];
    for (let left = counted(); left > 0; left--) items.push(read(depth + 1));
    return items;
  }

  function pairs(depth: number): [unknown, unknown][] {
    const items = list(depth);
    const entries: [unknown, unknown][] = [];
    for (let key = 0; key < items.length; key += 2) entries.push([items[key], items[key + 1]]);
    return entries;
  }

  /** Keys can be chosen to collide, which makes a table quadratic to fill. */
  function* pausing<Item>(items: Item[]): Generator<Item> {
    for (const item of items) {
      yield item;
      foreign.pause?.();
    }
  }
  const paced = <Item>(items: Item[]): Iterable<Item> => (items.length > 64 ? pausing(items) : items);

  function read(depth: number): unknown {
    const letter = text[at++];
    switch (letter) {
      case 's':
        at--;
        return readString();
      case 'd':
        return number();
      case 'a':
        return list(depth);
      case 'o': {
        const entries = pairs(depth);
        if (entries.some(([key]) => typeof key !== 'string')) damaged();
        // This defines properties and assigns none, so "__proto__" is a key like any other.
        return Object.fromEntries(paced(entries));
      }
      case 'A': {
        const items = text[at++] === 'a' ? list(depth) : damaged();
        for (const [key, value] of text[at++] === 'o' ? paced(pairs(depth)) : damaged()) {
          if (typeof key !== 'string' || !isName(key) || typeof value === 'function') damaged();
          Object.defineProperty(items, key as string, {
            value,
            writable: true,
            enumerable: true,
            configurable: true,
          });
        }
        return items;
      }
      case 'H': {
        const object = text[at] === 'o' ? read(depth) : damaged();
        const hidden = text[at++] === 'l' ? list(depth) : damaged();
        hidden.forEach((value, index) => Object.defineProperty(object, index, { value }));
        return object;
      }
      case 'L': {
        const length = counted();
        return readString().split('\n', length);
      }
      case 'R': {
        const range: number[] = [];
        for (let left = counted(), next = number(); left > 0; left--) range.push(next++);
        return range;
      }
      case 'x': {
        const id = size();
        return foreign.resolve(readString(), id);
      }
      case 'r':
        return new RegExp(readString(), readString());
      case 'D':
        return new Date(number());
      case 'M':
        return new Map(paced(pairs(depth)));
      case 'S':
        return new Set(paced(list(depth)));
      case 'b': {
        const digits = readString();
        if (digits.length > MOST_BIGINT_DIGITS) foreign.refuse('So long a bigint');
        return digits[0] === '-' ? -BigInt(`0x${digits.slice(1)}`) : BigInt(`0x${digits}`);
      }
      default:
        return Object.hasOwn(constants, letter) ? constants[letter] : damaged();
    }
  }

  function decode(message: string, from: number): unknown {
    text = message;
    at = from;
    try {
      return read(0);
    } finally {
      text = '';
    }
  }

  return { encode: (value) => write(value, 0), encodeList: (items) => writeList('a', items, 0), decode };
}
