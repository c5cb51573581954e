import { check, VipbufError } from '../../buffer/index.js';
import type { CommandInfo, TextBuffer } from '../../buffer/index.js';
import type { Boundary } from './boundary.js';
import { COMMAND_BEHIND, HANDLE_SHAPES } from './handles.js';
import type { Meter } from './meter.js';
import type { Job } from './options.js';

type Members = Record<string, (...args: unknown[]) => unknown>;

/** The names that macros get without `allow`. Buffers with the same plugins share their table of commands. */
const lists = new WeakMap<object, [names: string[], joined: string | string[]]>();

/** All that a macro does to the host passes here. A name is looked up in a table first, never straight on an object. */
export class Gate {
  /** The functions that the macro's `buffer` has. */
  readonly names: readonly string[];
  /** The same as one string, which is quicker to send, unless they cannot be told apart in it. */
  readonly joinedNames: string | string[];
  /** The name of the last call of the buffer that succeeded. */
  lastCall: string | undefined;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly job: Job,
    private readonly boundary: Boundary,
    private readonly meter: Meter,
  ) {
    const commands = buffer.GetCommands();
    let list = job.allow ? undefined : lists.get(commands);
    if (!list) {
      const names = [...commands.values()].filter((info) => this.permits(info)).map(({ name }) => name);
      list = [
        names,
        names.length === 0 || names.some((name) => name.includes('\n')) ? names : names.join('\n'),
      ];
      if (!job.allow) lists.set(commands, list);
    }
    [this.names, this.joinedNames] = list;
  }

  callBuffer(index: unknown, args: unknown[]): unknown {
    const name = Number.isInteger(index) ? this.names[index as number] : undefined;
    if (name === undefined) return this.boundary.refuse('A damaged request');
    const result = this.call(this.buffer, name, args, this.admit(name));
    this.lastCall = name;
    return result;
  }

  useHandle(id: unknown, name: unknown, args: unknown): unknown {
    const handle = this.boundary.handles.get(id as number);
    if (!handle || typeof name !== 'string' || !Array.isArray(args))
      return this.boundary.refuse('An unknown handle');
    const { properties, methods } = HANDLE_SHAPES[handle.kind];
    if (properties.includes(name)) return (handle.target as Members)[name];
    if (!methods.includes(name)) check.fail('The method', `one of ${methods.join(', ')}`, name);
    const command = COMMAND_BEHIND.get(`${handle.kind}.${name}`) ?? COMMAND_BEHIND.get(name);
    return this.call(handle.target, name, args, command === undefined ? undefined : this.admit(command));
  }

  /** Whether a call of this name would be let through now. */
  mayCall(name: string): boolean {
    return this.permits(this.buffer.GetCommands().get(name)) && this.meter.allows(name);
  }

  private permits(info: CommandInfo | undefined): info is CommandInfo {
    return info !== undefined && !info.hostOnly && (this.job.allow?.has(info.name) ?? true);
  }

  /** Asked at each call, since a command may load or unload plugins. */
  admit(name: string): CommandInfo {
    const info = this.buffer.GetCommands().get(name);
    if (!this.permits(info)) return check.fail('The command', 'one that this macro may call', name);
    if (!this.meter.allows(name)) {
      throw new VipbufError(
        'READ_ONLY',
        `This macro may not call ${name}: it was run with readOnly. Run it without that option to allow the call.`,
      );
    }
    return info;
  }

  private call(target: object, name: string, args: unknown[], info: CommandInfo | undefined): unknown {
    const { meter } = this;
    // A command may keep its arguments: in an attribute, a register or a recording.
    const least = info?.kind === 'command' ? meter.held + this.boundary.weight : 0;
    const result = (target as Members)[name](...args);
    meter.held = Math.max(meter.held, least);
    return result;
  }
}
