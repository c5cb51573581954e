import { check, VipbufError } from '../../buffer/index.js';
import { joinInCase, MAX_TEMPLATE_PARTS, readEscapes, tooManyParts } from './escapes.js';
import type { CaseChange } from './escapes.js';
import type { Hit } from './pattern/matcher.js';
import type { SearchRun } from './search-run.js';

type Part = string | ((hit: Hit) => string | undefined);

const PLACEHOLDER = /\$(?:([$&`'])|(\d\d?)|\{(\w+)\}|<([^<>]*)>)/g;

/** Filling a template of more parts is slow enough to look at the clock each time. */
const FEW_PARTS = 64;

function missingGroup(placeholder: string, { matcher }: SearchRun): VipbufError {
  const groups = matcher.groups.map((name, index) => (name ? `$<${name}>` : `$${index + 1}`));
  return new VipbufError(
    'INVALID_PATTERN',
    `The replacement has ${placeholder}, but the pattern has ` +
      `${groups.length > 0 ? `only ${groups.join(', ')}` : 'no group'}. Write $$ for a dollar sign.`,
  );
}

function partsOf(run: SearchRun, [placeholder, sign, digits, braced, angled]: RegExpMatchArray): Part[] {
  const { text, matcher } = run;
  if (sign === '$') return ['$'];
  if (sign === '&') return [(hit) => hit.text];
  if (sign) return [(hit) => (sign === '`' ? run.copy(0, hit.from) : run.copy(hit.to, text.GetLength()))];
  const key = digits ?? braced ?? angled;
  if (matcher.groups.includes(key)) return [(hit) => hit.match?.groups?.[key]];
  // As in JavaScript, "$10" is group 1 and a zero unless there are ten groups.
  const rest = Number(digits) > matcher.groups.length && digits[0] !== '0' ? digits.slice(1) : '';
  const number = /^\d+$/.test(key) ? Number(rest ? digits[0] : key) : Infinity;
  if (number > matcher.groups.length) throw missingGroup(placeholder, run);
  return [(hit) => hit.match?.[number], rest];
}

/** The text that a template with no placeholders stands for. */
export function fixedText(template: string, escapes: boolean): string {
  return escapes ? joinInCase(readEscapes(template)) : template;
}

/** Checks a template against the pattern's groups, and returns what fills it in. */
export function compileTemplate(run: SearchRun, template: string, escapes: boolean): (hit: Hit) => string {
  if (run.spec.syntax === 'literal' || !template.includes('$')) {
    const text = fixedText(template, escapes);
    return () => text;
  }
  const plain = (text: string): (string | CaseChange)[] => (escapes ? readEscapes(text) : [text]);
  const pieces: (Part | CaseChange)[] = [];
  let end = 0;
  let count = 0;
  for (const found of template.matchAll(PLACEHOLDER)) {
    if (++count > MAX_TEMPLATE_PARTS) throw tooManyParts('placeholders');
    if (pieces.length > FEW_PARTS) run.checkTime();
    const before = template.slice(end, found.index);
    for (const piece of plain(before)) pieces.push(piece);
    pieces.push(...partsOf(run, found));
    end = found.index + found[0].length;
  }
  const parts = [...pieces, ...plain(template.slice(end))].filter((part) => part !== '');
  const fill = parts.every((part) => typeof part !== 'object') ? filler(parts) : fillerWithCase(parts);
  if (parts.length <= FEW_PARTS) return fill;
  return (hit) => {
    run.checkTime();
    return fill(hit);
  };
}

function filler(parts: readonly Part[]): (hit: Hit) => string {
  return (hit) => {
    let text = '';
    for (const part of parts) {
      const piece = typeof part === 'string' ? part : (part(hit) ?? '');
      check.stringLength(text.length + piece.length);
      text += piece;
    }
    return text;
  };
}

function fillerWithCase(parts: readonly (Part | CaseChange)[]): (hit: Hit) => string {
  return (hit) => {
    let length = 0;
    const filled = parts.map((part) => {
      const piece = typeof part === 'function' ? (part(hit) ?? '') : part;
      if (typeof piece === 'string') check.stringLength((length += piece.length));
      return piece;
    });
    return joinInCase(filled);
  };
}
