// The backslash escapes of a replacement, as sed and Perl have them.
import { VipbufError } from '../../buffer/index.js';

/** The letter of an escape that changes the case of what follows it. */
export type CaseLetter = 'U' | 'L' | 'E' | 'u' | 'l';

export interface CaseChange {
  readonly letter: CaseLetter;
}

/** Placeholders in a replacement, and likewise its escapes. */
export const MAX_TEMPLATE_PARTS: number = 100_000;

const CHARACTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', '\\': '\\' };

function unknownEscape(letter: string): VipbufError {
  const advice = /\d/.test(letter)
    ? `A group is written $${letter}.`
    : 'The escapes are \\n, \\r, \\t, \\U, \\L, \\E, \\u and \\l. Write \\\\ for a backslash.';
  const fault = letter === '' ? 'ends with a backslash' : `has \\${letter}, which is no escape`;
  return new VipbufError('INVALID_PATTERN', `The replacement ${fault}. ${advice}`);
}

export function tooManyParts(what: string): VipbufError {
  return new VipbufError(
    'TOO_LARGE',
    `The replacement has more than ${MAX_TEMPLATE_PARTS} ${what}. Use a function.`,
  );
}

/** Splits text into its plain parts and its changes of case. */
export function readEscapes(text: string): (string | CaseChange)[] {
  const parts = text.split(/\\([^]?)/u, 2 * MAX_TEMPLATE_PARTS + 2);
  if (parts.length > 2 * MAX_TEMPLATE_PARTS + 1) throw tooManyParts('escapes');
  return parts.map((part, index) => {
    if (index % 2 === 0) return part;
    if (Object.hasOwn(CHARACTERS, part)) return CHARACTERS[part];
    if (/[ULEul]/.test(part)) return { letter: part as CaseLetter };
    throw unknownEscape(part);
  });
}

/** Joins the parts of one replacement, and gives each the case that the escapes before it ask for. */
export function joinInCase(parts: readonly (string | CaseChange)[]): string {
  let text = '';
  let all: CaseLetter = 'E';
  let first: CaseLetter | undefined;
  for (const part of parts) {
    if (typeof part !== 'string') {
      if (part.letter === 'u' || part.letter === 'l') first = part.letter;
      else all = part.letter;
    } else if (part !== '') {
      const [head] = first ? part : [''];
      const rest = part.slice(head.length);
      text += first === 'u' ? head.toUpperCase() : head.toLowerCase();
      text += all === 'U' ? rest.toUpperCase() : all === 'L' ? rest.toLowerCase() : rest;
      first = undefined;
    }
  }
  return text;
}
