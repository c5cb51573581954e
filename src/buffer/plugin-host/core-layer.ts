import { KINDS } from '../api/internals.js';
import type { Kinds } from '../api/internals.js';
import { Layer } from './layer.js';
import { asCommand, asReporting, builtIn } from './wrappers.js';
import type { CommandInfo, Method } from './wrappers.js';

const namesIn = (list: string = ''): Set<string> => new Set(list.split(/\s+/));

const baseLayers = new WeakMap<object, Layer>();

/**
 * Wraps the functions of the buffer class and its ancestors as commands and queries, on the class
 * itself, and returns what they are.
 */
export function wrapCore(prototype: object): Map<string, CommandInfo> {
  const commands = new Map<string, CommandInfo>();
  for (let level = prototype; level !== Object.prototype; level = Object.getPrototypeOf(level) as object) {
    const kinds = Reflect.get(level.constructor, KINDS) as Kinds;
    const [commandNames, methods, hostOnly, groups] = [
      kinds.commands,
      kinds.methods,
      kinds.hostOnly,
      kinds.groups,
    ].map(namesIn);
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (!/^[A-Z]/.test(name) || commands.has(name)) continue;
      const run = value as Method;
      const isMethod = methods.has(name);
      const isGroup = groups.has(name);
      const kind = isMethod ? 'method' : isGroup || commandNames.has(name) ? 'command' : 'query';
      const wrapped = isMethod ? run : kind === 'query' || isGroup ? asReporting(run) : asCommand(name, run);
      builtIn.add(wrapped);
      Object.defineProperty(prototype, name, { value: wrapped, writable: true, configurable: true });
      commands.set(name, {
        name,
        kind,
        hostOnly: isMethod || hostOnly.has(name),
        plugin: undefined,
      });
    }
  }
  return commands;
}

/** The layer under all plugins, for the buffer class or a subclass of it. */
export function baseLayer(prototype: object, commands: Map<string, CommandInfo>): Layer {
  let layer = baseLayers.get(prototype);
  if (!layer) baseLayers.set(prototype, (layer = new Layer(prototype as Layer['prototype'], commands)));
  return layer;
}
