import { KINDS } from '../api/internals.js';
import type { Kinds } from '../api/internals.js';
import { describe } from './command-info.js';
import { INSPECT, summaryOf } from './inspect.js';
import type { Inspected } from './inspect.js';
import { Layer } from './layer.js';
import type { Entry } from './layer.js';
import { SINGLE_EDITS } from './single-edits.js';
import { coreTraits } from './traits.js';
import { asCommand, asKeystroke, asReporting, builtIn } from './wrappers.js';
import type { Method } from './wrappers.js';

const namesIn = (list: string = ''): Set<string> => new Set(list.split(/\s+/));

const baseLayers = new WeakMap<object, Layer>();

/**
 * Wraps the functions of the buffer class and its ancestors as commands and queries, on the class
 * itself, and returns the layer that holds them.
 */
export function wrapCore(prototype: object): Layer {
  const entries = new Map<string, Entry>();
  for (let level = prototype; level !== Object.prototype; level = Object.getPrototypeOf(level) as object) {
    const kinds = Reflect.get(level.constructor, KINDS) as Kinds;
    const [commandNames, methods, hostOnly, groups] = [
      kinds.commands,
      kinds.methods,
      kinds.hostOnly,
      kinds.groups,
    ].map(namesIn);
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (!/^[A-Z]/.test(name) || entries.has(name)) continue;
      const run = value as Method;
      const isMethod = methods.has(name);
      const isGroup = groups.has(name);
      const kind = isMethod ? 'method' : isGroup || commandNames.has(name) ? 'command' : 'query';
      const isSingleEdit = SINGLE_EDITS.get(name);
      const wrap = (as: string): Method => {
        if (isMethod) return run;
        if (kind === 'query' || isGroup) return asReporting(run);
        return isSingleEdit ? asKeystroke(as, run, isSingleEdit) : asCommand(as, run);
      };
      const method = wrap(name);
      builtIn.add(method);
      Object.defineProperty(prototype, name, { value: method, writable: true, configurable: true });
      const basics = { name, kind, hostOnly: isMethod || hostOnly.has(name), plugin: undefined } as const;
      entries.set(name, { info: describe(basics, coreTraits(name)), method, wrap });
    }
  }
  // The class below has these functions unwrapped, so a failure to read does not reach `PrintError`.
  const plain = Object.getPrototypeOf(prototype) as Inspected;
  Object.defineProperty(prototype, INSPECT, {
    value(this: object): string {
      return summaryOf(this, plain);
    },
    writable: true,
    configurable: true,
  });
  return Layer.ofEngine(prototype, entries);
}

/** The layer under all plugins, for the buffer class or a subclass of it. */
export function baseLayer(prototype: object, core: Layer): Layer {
  if (prototype === core.prototype) return core;
  let layer = baseLayers.get(prototype);
  if (!layer) baseLayers.set(prototype, (layer = core.forSubclass(prototype)));
  return layer;
}
