import type { SearchOptions, StandardBuffer } from '../../index.js';
import type { Job, ReplaceEdit } from '../job.js';

/** Where the last of the first `max` matches ends. Nothing if there are fewer. */
function endOfMatches(
  buffer: StandardBuffer,
  pattern: string | RegExp,
  options: SearchOptions,
  max: number,
): number | undefined {
  let [count, lastLine, lastCharacter] = [0, -1, -1];
  for (const { endLine, endCharacter } of buffer.FindAll(pattern, options)) {
    // An empty match where another just ended is not replaced, so it does not count.
    if (endLine === lastLine && endCharacter === lastCharacter) continue;
    if (++count === max) return buffer.GetOffset(endLine, endCharacter);
    [lastLine, lastCharacter] = [endLine, endCharacter];
  }
  return undefined;
}

/** Returns how many matches were replaced. */
export function replace(
  buffer: StandardBuffer,
  edit: ReplaceEdit,
  isCrlf: boolean,
  lineEnding: Job['lineEnding'],
): number {
  const { pattern } = isCrlf ? edit.inCrlf : edit;
  const { replacement } = isCrlf || lineEnding ? edit.inCrlf : edit;
  let { options } = edit;
  // Only a regex can match in the empty line after the final line break, and finding that line indexes the file.
  const length = typeof pattern === 'string' || edit.spansLines ? undefined : buffer.GetLength();
  if (length === 0 || edit.max === 0) return 0;
  if (length !== undefined && buffer.GetText(length - 1, length) === '\n')
    options = { ...options, within: [0, length - 1] };
  const end = edit.max && endOfMatches(buffer, pattern, options, edit.max);
  return buffer.ReplaceAll(
    pattern,
    replacement,
    end === undefined ? options : { ...options, within: [0, end] },
  );
}
