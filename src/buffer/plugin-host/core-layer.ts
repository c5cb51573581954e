import { Layer } from './layer.js';
import { asCommand, asReporting, builtIn } from './wrappers.js';
import type { CommandInfo, Method } from './wrappers.js';

const namesIn = (list: string): Set<string> => new Set(list.trim().split(/\s+/));

// What is in neither of the first two lists is a query.
const COMMANDS = namesIn(`
  SetModificationPosition SetModificationLine SetModificationCharacter
  OffsetModificationPosition OffsetModificationPositionGuarded
  SetSelectionBoundaries SetSelectionAnchor SetSelectionHead ClearSelection SelectAll
  Insert InsertNewLine IndentNewLine Delete Backspace DeleteSelection DeleteLine ClearLine
  SetLineText SetText Replace ApplyChanges ReorderLines Reset SetLineAttribute ClearLineAttribute
  Undo Redo UndoGroup BeginUndoGroup EndUndoGroup GotoRevision MarkBufferAsEdited MarkBufferAsUnedited`);
const METHODS = namesIn(`
  PrintError SetReadOnly ExpandWith LoadAndExpandWith ExpandedWithOrLoad UnloadPlugin PrintExpansionHistory`);
const HOST_ONLY_QUERIES = namesIn(`
  Snapshot Pieces CreateChangeList GetChangesBetween GetCommands GetPlugins GetExpansionHistory`);

const baseLayers = new WeakMap<object, Layer>();

/**
 * Wraps the functions of the buffer class and its ancestors as commands and queries, on the class
 * itself, and returns what they are.
 */
export function wrapCore(prototype: object): Map<string, CommandInfo> {
  const commands = new Map<string, CommandInfo>();
  for (let level = prototype; level !== Object.prototype; level = Object.getPrototypeOf(level) as object) {
    for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (!/^[A-Z]/.test(name) || commands.has(name)) continue;
      const run = value as Method;
      const isMethod = METHODS.has(name);
      // UndoGroup opens its own transaction, so that the commands inside it count as outermost.
      const isGroup = name === 'UndoGroup';
      const kind = isMethod ? 'method' : COMMANDS.has(name) ? 'command' : 'query';
      const wrapped = isMethod ? run : kind === 'query' || isGroup ? asReporting(run) : asCommand(name, run);
      builtIn.add(wrapped);
      Object.defineProperty(prototype, name, { value: wrapped, writable: true, configurable: true });
      commands.set(name, {
        name,
        kind,
        hostOnly: isMethod || HOST_ONLY_QUERIES.has(name),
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
