// Decides who gets an option whose name was free in the first release: a program's plugin, or a standard one.
import { wasFree } from './first-names.js';

type Make<T> = (options: object) => T;

/** The options of one buffer, as each plugin sees them. */
export class SharedOptions {
  /** The options that a program's plugin has read. Standard plugins do not see them. */
  private owned: string[] = [];

  constructor(
    private readonly all: object,
    /** Whether the program has code that may own an option without having read it yet. */
    public mayBeOwned: boolean,
  ) {}

  get ownedCount(): number {
    return this.owned.length;
  }

  /** Gives back the options that were taken since `ownedCount` was `count`. */
  keepOwned(count: number): void {
    this.owned.length = count;
  }

  /** Runs a function of a program's plugin, and notes the options that it reads by name. */
  forProgram<T>(make: Make<T>): T {
    const free = this.freeNames();
    if (free.length === 0) return make(this.all);
    let watching = true;
    const watched = new Proxy(this.all, {
      get: (all, name): unknown => {
        if (watching && typeof name === 'string' && free.includes(name) && !this.owned.includes(name))
          this.owned.push(name);
        return Reflect.get(all, name);
      },
      // A copy of all the options says nothing about which of them the plugin wants.
      ownKeys: (all) => ((watching = false), Reflect.ownKeys(all)),
    });
    try {
      return make(watched);
    } finally {
      watching = false;
    }
  }

  /** Runs a function of a standard plugin, without the options that are or may be the program's. */
  forStandard<T>(make: Make<T>, owned: readonly string[] = this.owned): T {
    try {
      return make(this.without(owned));
    } catch (error) {
      if (!this.mayBeOwned) throw error;
    }
    // Leave out every newer option, then put back each one that the plugin accepts.
    let left = this.freeNames();
    let made = make(this.without(left));
    for (const name of left.filter((each) => !owned.includes(each))) {
      const fewer = left.filter((each) => each !== name);
      try {
        made = make(this.without(fewer));
        left = fewer;
      } catch {
        // The value does not fit, so it is meant for the program.
      }
    }
    return made;
  }

  /** The fields of a standard plugin's first state that differ since `ownedCount` was `count`. */
  changesSince(count: number, state: Make<object>): object {
    const before = this.forStandard(state, this.owned.slice(0, count)) as Record<string, unknown>;
    const now = Object.entries(this.forStandard(state));
    return Object.fromEntries(now.filter(([key, value]) => !isSame(value, before[key])));
  }

  private freeNames(): string[] {
    return Object.keys(this.all).filter((name) => wasFree('option', name));
  }

  private without(names: readonly string[]): object {
    if (names.length === 0) return this.all;
    const rest: Record<string, unknown> = { ...this.all };
    for (const name of names) delete rest[name];
    return rest;
  }
}

/** A state holds new objects each time that it is made, so they are compared by their fields. */
function isSame(a: unknown, b: unknown): boolean {
  if (Object.is(a, b)) return true;
  if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) return false;
  if (a instanceof RegExp) return String(a) === String(b);
  const [first, second] = [a, b].map((each) =>
    Symbol.iterator in each ? [...(each as Iterable<unknown>)] : Object.values(each),
  );
  return first.length === second.length && first.every((value, index) => isSame(value, second[index]));
}
