import { TextBuffer, VipbufError } from '../index.js';
import type { Plugin } from '../index.js';
import { checkDoUndo, expectSame } from './check-do-undo.js';
import { applyDrawing, render } from './drawing.js';

/** The options of `checkPlugin`. */
export interface CheckPluginOptions {
  /** For each command or query, the argument lists to try. By default it is called once, with none. */
  readonly calls?: Readonly<Record<string, readonly (readonly unknown[])[]>>;
  /** More buffers to try the calls on, drawn as for `bufferFrom`. */
  readonly drawings?: readonly string[];
}

const DRAWINGS = ['|', '|one two\n\tthree\n', 'one\ntwo|', 'one··|\ntwo', 'o«ne\ntw»|o', '😀|👍🏽 é\n«😀»'];

const TYPE_ERROR_ADVICE =
  '\nThe plugin is loaded alone, so list what it calls in "requires". Check its arguments, or give some with "calls".';

type Functions = Record<string, (...args: readonly unknown[]) => unknown>;

function attachments(buffer: TextBuffer): string {
  const hooks = Object.entries(buffer.hooks) as [string, { taps: unknown[]; interceptors: unknown[] }][];
  const taps = hooks.map(([name, hook]) => `${name}: ${hook.taps.length + hook.interceptors.length}`);
  return [...taps, ...Object.keys(buffer), ...buffer.GetCommands().keys()].join('\n');
}

/** What all buffers share, which a plugin must leave alone. */
function sharedMembers(): string {
  return Reflect.ownKeys(TextBuffer.prototype).map(String).join();
}

function stateOf(buffer: TextBuffer): string {
  return `${render(buffer)}\n(revision ${buffer.GetRevision()}, edited: ${buffer.IsBufferMarkedAsEdited()})`;
}

/** Runs a call. Refusing it with a `VipbufError` is fine, as long as nothing changed. */
function attempt(buffer: TextBuffer, call: () => unknown): void {
  const before = stateOf(buffer);
  try {
    call();
  } catch (error) {
    if (!(error instanceof VipbufError)) throw error;
    expectSame('It failed, yet changed the buffer', stateOf(buffer), before);
  }
}

function checkCall(create: () => TextBuffer, name: string, args: readonly unknown[]): void {
  const call = (buffer: TextBuffer): unknown => (buffer as unknown as Functions)[name](...args);
  const [first, second] = [create(), create()];
  const errors: VipbufError[] = [];
  for (const buffer of [first, second]) buffer.hooks.error.tap('checkPlugin', (error) => errors.push(error));
  const before = stateOf(first);
  if (first.GetCommands().get(name)?.kind === 'query') {
    attempt(first, () => call(first));
    expectSame(
      'A query changed the buffer. That works, but no macro records it, so list it under "commands"',
      stateOf(first),
      before,
    );
  } else {
    attempt(first, () => checkDoUndo(first, call));
    expectSame('It changed another buffer', stateOf(second), before);
    attempt(second, () => call(second));
    expectSame(
      'It gave another result on a second buffer, so a macro would too',
      render(second),
      render(first),
    );
    if (/\p{Cs}/u.test(first.GetText())) throw new Error('It split a surrogate pair.');
  }
  if (errors.length > 0) throw errors[0];
}

function checkLoading(plugin: Plugin): string[] {
  const shared = sharedMembers();
  const buffer = new TextBuffer().LoadAndExpandWith(plugin);
  const names = buffer.GetExpansionHistory().at(-1)?.commands ?? [];
  expectSame('Loading it changed the class', sharedMembers(), shared);
  buffer.Reset();
  const plugins = buffer.GetPlugins();
  for (const name of plugins.reverse()) buffer.UnloadPlugin(name);
  expectSame('Unloading it left something behind', attachments(buffer), attachments(new TextBuffer()));
  return names;
}

/**
 * Checks a plugin, and throws unless all of these hold:
 *
 * - It loads on a bare buffer, survives `Reset`, and leaves nothing behind when it is unloaded.
 * - Each command can be undone and redone, and gives the same result on a second buffer.
 * - Each query changes nothing.
 * - A call that fails throws a `VipbufError`, and changes nothing.
 *
 * The calls are tried in an empty buffer, at both ends of a text, past the end of a line, on a selection
 * and on emoji.
 */
export function checkPlugin(plugin: Plugin, { calls = {}, drawings = [] }: CheckPluginOptions = {}): void {
  const names = checkLoading(plugin);
  const unknown = Object.keys(calls).find((name) => !names.includes(name));
  if (unknown)
    throw new VipbufError('INVALID_ARGUMENT', `The plugin "${plugin.name}" has no ${unknown} to call.`);
  const commands = new TextBuffer({ plugins: [plugin] }).GetCommands();
  for (const name of names.filter((each) => commands.get(each)?.kind !== 'method')) {
    for (const drawing of [...DRAWINGS, ...drawings]) {
      const create = (): TextBuffer =>
        applyDrawing(drawing, (text) => new TextBuffer({ text, plugins: [plugin] }));
      for (const args of calls[name] ?? [[]]) {
        try {
          checkCall(create, name, args);
        } catch (error) {
          if (error instanceof Error)
            error.message = `${name} on ${JSON.stringify(drawing)}: ${error.message}`;
          if (error instanceof TypeError) error.message += TYPE_ERROR_ADVICE;
          throw error;
        }
      }
    }
  }
}
