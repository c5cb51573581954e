// A named tag is a line attribute. This index finds its line without looking through all lines.
import type { LineHandle, PluginContext, TextBuffer } from '../../buffer/index.js';

/** Undo can bring back a deleted line whose name has since gone to another. The higher `serial` then holds. */
interface Naming {
  readonly serial: number;
  readonly handle: LineHandle;
}

type Context = Pick<PluginContext, 'onRollback'>;

const indexes = new WeakMap<TextBuffer, Map<string, Names>>();

/** The named tags of one class in one buffer. */
export class Names {
  /** Each name's namings, oldest first. Their lines hold them, so one goes when its line leaves the history. */
  private readonly namings = new Map<string, readonly WeakRef<Naming>[]>();
  private serial: number = 0;

  private constructor(
    private readonly buffer: TextBuffer,
    private readonly prefix: string,
  ) {}

  /** The index lasts as long as the attributes do, which is longer than the plugin may be loaded. */
  static of(buffer: TextBuffer, tag: string): Names {
    let byClass = indexes.get(buffer);
    if (!byClass) indexes.set(buffer, (byClass = new Map()));
    let names = byClass.get(tag);
    if (!names) byClass.set(tag, (names = new Names(buffer, `${tag}Name:`)));
    return names;
  }

  lineOf(name: string): number | undefined {
    return this.current(name)?.handle.number;
  }

  /** Each name with its line, by line and then by age. */
  list(): { name: string; line: number }[] {
    return [...this.namings.keys()]
      .flatMap((name) => {
        const naming = this.current(name);
        return naming ? [{ name, line: naming.handle.number as number, serial: naming.serial }] : [];
      })
      .sort((a, b) => a.line - b.line || a.serial - b.serial)
      .map(({ name, line }) => ({ name, line }));
  }

  add(context: Context, name: string, line: number): void {
    this.remove(context, name);
    const naming = { serial: ++this.serial, handle: this.buffer.GetLine(line) };
    this.buffer.SetLineAttribute(line, this.prefix + name, naming);
    this.store(context, name, [...(this.namings.get(name) ?? []), new WeakRef(naming)]);
  }

  /** Takes the name off the lines in the text, and says whether any had it. A deleted line keeps it, for undo. */
  remove(context: Context, name: string): boolean {
    let found = false;
    const deleted = (this.namings.get(name) ?? []).filter((each) => {
      const naming = each.deref();
      if (!naming || !this.isInText(name, naming)) return naming?.handle.exists === false;
      this.buffer.ClearLineAttribute(naming.handle.number as number, this.prefix + name);
      found = true;
      return false;
    });
    this.store(context, name, deleted);
    return found;
  }

  clear(context: Context): void {
    for (const name of [...this.namings.keys()]) this.remove(context, name);
  }

  private current(name: string): Naming | undefined {
    return this.namings
      .get(name)
      ?.findLast((each) => this.isInText(name, each.deref()))
      ?.deref();
  }

  private isInText(name: string, naming: Naming | undefined): boolean {
    const line = naming?.handle.number;
    return line !== undefined && this.buffer.GetLineAttribute(line, this.prefix + name) === naming;
  }

  private store(context: Context, name: string, namings: readonly WeakRef<Naming>[]): void {
    const set = (list: readonly WeakRef<Naming>[]): unknown =>
      list.length > 0 ? this.namings.set(name, list) : this.namings.delete(name);
    const old = this.namings.get(name) ?? [];
    set(namings);
    context.onRollback(() => set(old));
  }
}
