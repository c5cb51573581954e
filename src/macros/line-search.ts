// With `eachLine`, a search from a line with no match would edit a later line, whose own round then
// edits it again. It would also read the rest of the text once for each such line.
import type { TextBuffer } from '../buffer/index.js';
import type { Call, Program } from './program.js';

function inItsLine(buffer: TextBuffer, call: Call): Call {
  const search = buffer.GetCommands().get(call.command)?.traits?.search;
  if (!search) return call;
  const at = search.options;
  const { [search.pattern]: pattern, [at]: options = {} } = call.args;
  const isPlain = typeof options === 'object' && options !== null && !Array.isArray(options);
  if (!isPlain || 'within' in options || 'from' in options || /\n|\\n/.test(String(pattern))) return call;
  const run = (...args: unknown[]): unknown => {
    const line = buffer.GetModificationLine();
    args[at] = { ...(args[at] as object), within: [line, 0, line, buffer.GetLineLength(line)] };
    return call.run.apply(buffer, args);
  };
  return { ...call, run };
}

/** Keeps searches to the position's line, but those that name a line break or say where to look. */
export function withSearchesInTheirLine(buffer: TextBuffer, program: Program): Program {
  return { ...program, calls: program.calls.map((call) => inItsLine(buffer, call)) };
}
