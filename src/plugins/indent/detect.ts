// Guesses how a text is indented from its first lines.
import type { TextReader } from '../../buffer/index.js';

/** How much of the start of the text is read, in UTF-16 units. */
export const INDENTATION_SAMPLE: number = 65_536;
const WIDEST_LEVEL = 8;

/** The spaces in one level, `'tab'`, or nothing if no line shows it. */
export function detectLevel(text: TextReader): number | 'tab' | undefined {
  const steps = new Array<number>(WIDEST_LEVEL + 1).fill(0);
  let [withTabs, withSpaces, depth] = [0, 0, 0];
  let above = '';
  for (const line of text.GetText(0, text.ClampOffset(INDENTATION_SAMPLE)).split('\n')) {
    const width = line.search(/[^ \t]/);
    // The stars of a block comment stand one column further in than the code.
    if (width < 0 || (line[width] === '*' && /^\s*(\/\*|\*)/.test(above) && width === depth + 1)) continue;
    if (line.lastIndexOf('\t', width) >= 0) withTabs++;
    else {
      if (width > 1) withSpaces++;
      const step = width - depth;
      // After a comma, a line is often aligned with an argument above it.
      const counts = step > 0 && step <= WIDEST_LEVEL && width > 1;
      if (counts) steps[step] += above.trimEnd().endsWith(',') ? 0.01 : 1;
    }
    depth = width;
    above = line;
  }
  if (withTabs > withSpaces) return 'tab';
  // A step of one is more often a slip than a style.
  steps[1] /= 2;
  const most = Math.max(...steps);
  if (most > 0) return steps.indexOf(most);
  return withTabs > 0 ? 'tab' : undefined;
}
