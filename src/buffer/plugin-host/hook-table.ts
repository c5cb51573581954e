import { VipbufError } from '../errors.js';
import { detach } from '../hooks.js';
import type { Attached, HookInternals } from '../hooks.js';
import { wasFree } from './first-names.js';

type Hooks = Record<string, HookInternals>;

let newEngineHooks: readonly string[] | undefined;

/** The hooks of one buffer. A program's hook takes a name from a standard one if the name was once free. */
export class HookTable {
  /** The engine's newer hooks and the standard plugins'. A program's may hide one of them in `visible`. */
  private readonly ofStandard: Hooks = {};

  constructor(private readonly visible: Hooks) {
    for (const name of (newEngineHooks ??= Object.keys(visible).filter((each) => wasFree('hook', each))))
      this.ofStandard[name] = visible[name];
  }

  /** The hooks as standard code sees them. */
  standard(): Hooks {
    return { ...this.visible, ...this.ofStandard };
  }

  add(plugin: string, isStandard: boolean, name: string, hook: HookInternals): void {
    const { visible, ofStandard } = this;
    const exists = name in visible;
    if (exists) {
      const hasRival = isStandard ? name in ofStandard : visible[name] !== ofStandard[name];
      if (hasRival || name in Object.prototype || !wasFree('hook', name)) {
        throw new VipbufError(
          'PLUGIN',
          `The plugin "${plugin}" adds the hook "${name}", which exists already. Give the hook another name.`,
        );
      }
    }
    if (isStandard) ofStandard[name] = hook;
    if (!isStandard || !exists) visible[name] = hook;
  }

  remove(isStandard: boolean, name: string): void {
    const { visible, ofStandard } = this;
    if (isStandard) {
      if (visible[name] === ofStandard[name]) delete visible[name];
      delete ofStandard[name];
    } else if (name in ofStandard) visible[name] = ofStandard[name];
    else delete visible[name];
  }

  attached(): Attached[] {
    const all: Attached[] = [];
    for (const { taps, interceptors } of this.every()) {
      if (taps.length + interceptors.length > 0) all.push(...taps, ...interceptors);
    }
    return all;
  }

  detach(unwanted: (each: Attached) => boolean): void {
    for (const hook of this.every()) detach(hook, unwanted);
  }

  private every(): HookInternals[] {
    const { visible, ofStandard } = this;
    const all = Object.values(visible);
    for (const name in ofStandard) if (visible[name] !== ofStandard[name]) all.push(ofStandard[name]);
    return all;
  }
}
