// With `eachLine`, a search from a line with no match would edit a later line, whose own round then
// edits it again. It would also read the rest of the text once for each such line.
import type { TextBuffer } from '../buffer/index.js';
import type { Call, Program } from './program.js';

/** The commands that go to one match, and which of their arguments is the options. */
const OPTIONS_AT: ReadonlyMap<string, number> = new Map([
  ['SelectNextOccurrence', 1],
  ['ReplaceOccurrence', 2],
]);

function inItsLine(buffer: TextBuffer, call: Call): Call {
  const at = OPTIONS_AT.get(call.command);
  if (at === undefined) return call;
  const { [0]: pattern, [at]: options = {} } = call.args;
  const isPlain = typeof options === 'object' && options !== null && !Array.isArray(options);
  if (!isPlain || 'within' in options || 'from' in options || /\n|\\n/.test(String(pattern))) return call;
  const leading = Array.from({ length: at }, (_, index) => call.args[index]);
  const run = (): unknown => {
    const line = buffer.GetModificationLine();
    return call.run.call(buffer, ...leading, {
      ...options,
      within: [line, 0, line, buffer.GetLineLength(line)],
    });
  };
  return { ...call, run };
}

/** Keeps searches to the position's line, but those that name a line break or say where to look. */
export function withSearchesInTheirLine(buffer: TextBuffer, program: Program): Program {
  return { ...program, calls: program.calls.map((call) => inItsLine(buffer, call)) };
}
