// Nothing can stop V8 while it compiles a regex, so a pattern is weighed before it gets there.
import { VipbufError } from '../../../buffer/index.js';
import type { PatternSpec } from './compile.js';

/** UTF-16 units in a regex. Its parts take some hundred bytes each. */
export const MAX_REGEX_LENGTH: number = 2 ** 22;

/** The same for a regex that a script gives. */
export const MAX_SCRIPT_REGEX_LENGTH: number = 2 ** 19;

/** UTF-16 units in a wildcard. */
export const MAX_WILDCARD_LENGTH: number = 2 ** 17;

/** UTF-16 units in a literal with `normalize`. */
export const MAX_NORMALIZED_LENGTH: number = 2 ** 20;

/** Milliseconds to compile one unit, class, property and set of emoji, as measured on Node 20. */
const COSTS = {
  matchingCase: { unit: 0.001, set: 0.02, property: 0.3, emoji: 20 },
  ignoringCase: { unit: 0.008, set: 0.15, property: 2, emoji: 130 },
};

export function checkLength({ source, syntax, normalize }: PatternSpec, inScript: boolean): void {
  let most = inScript ? MAX_SCRIPT_REGEX_LENGTH : MAX_REGEX_LENGTH;
  if (syntax === 'literal') most = normalize ? MAX_NORMALIZED_LENGTH : Infinity;
  if (syntax === 'wildcard') most = MAX_WILDCARD_LENGTH;
  if (source.length <= most) return;
  throw new VipbufError(
    'TOO_LARGE',
    `The pattern has ${source.length} characters, but the limit is ${most}. Search for its parts one by one.`,
  );
}

/** About how many milliseconds V8 needs to compile a pattern. */
export function compileTime({ source, syntax, flags }: PatternSpec): number {
  if (syntax === 'literal') return 0;
  const costs = flags.includes('i') || /\(\?[ms]*i/.test(source) ? COSTS.ignoringCase : COSTS.matchingCase;
  const count = (part: RegExp): number => source.match(part)?.length ?? 0;
  return (
    source.length * costs.unit +
    count(syntax === 'wildcard' ? /[*?]/g : /[.[]|\\[DSW]/g) * costs.set +
    count(/\\p\{/gi) * costs.property +
    count(/\\p\{(?:RGI_|Basic_Emoji)/g) * costs.emoji
  );
}
