import type { MappedLines } from '../../kit/batch.js';

/**
 * Like `mapJoinedLines`, but joins the results only if the host can split them again, so that one request serves
 * whichever form the host needs. A page sends requests before it knows that. Self-contained: see `scriptOf`.
 */
export function mapBlock(
  map: (text: string, line: number) => unknown,
  text: string,
  firstLine: number,
): MappedLines {
  const lines: unknown[] = text.split('\n');
  let changed = 0;
  let allStrings = true;
  for (let at = 0; at < lines.length; at++) {
    const result = map(lines[at] as string, firstLine + at);
    if (result === lines[at]) continue;
    changed++;
    allStrings &&= typeof result === 'string';
    lines[at] = result;
  }
  if (changed === 0) return [0, ''];
  if (!allStrings) return [changed, lines];
  const joined = lines.join('\n');
  let count = 1;
  for (let at = -1; (at = joined.indexOf('\n', at + 1)) >= 0;) count++;
  return [changed, count === lines.length ? joined : lines];
}
