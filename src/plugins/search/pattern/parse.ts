// Parses a regex that the runtime has already accepted, just far enough to tell how far it can look.
// Each node's source means the same wherever it is put, in a regex without the `m` and `s` flags.
import { literalSource } from './convert.js';

export const ANY = String.raw`[\s\S]`;

/** One character. `literal` is set if there is only one that it can be, case aside. */
export interface Atom {
  readonly kind: 'atom';
  readonly source: string;
  readonly literal?: string;
}

/** Takes no text, and sees one character to each side. */
export interface Assertion {
  readonly kind: 'assertion';
  readonly source: string;
}

/** A class of the `v` flag that may match several characters. */
export interface Strings {
  readonly kind: 'strings';
  readonly source: string;
}

export interface Reference {
  readonly kind: 'reference';
  readonly source: string;
  /** The number or the name of the group. */
  readonly target: number | string;
}

export interface Group {
  readonly kind: 'group';
  readonly opening: string;
  readonly look?: 'ahead' | 'behind';
  readonly alternatives: Node[][];
}

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: Node;
  readonly quantifier: string;
  readonly min: number;
  readonly max: number;
}

export type Node = Atom | Assertion | Strings | Reference | Group | Repeat;

export interface Tree {
  readonly root: Group;
  /** The capturing groups in order. */
  readonly captures: readonly { readonly name: string | undefined; readonly group: Group }[];
  /** Whether a part has its own rule for case, so that an atom's source alone does not say what it matches. */
  readonly mixedCase: boolean;
}

interface Mode {
  readonly dotAll: boolean;
  readonly lines: boolean;
}

const CONTROLS: Readonly<Record<string, string>> = { f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };
const CLASS = /\[(?:\\[^]|[^\\\]])*\]/y;
const OPENING = /\((?:\?(?:<?[=!]|<([^>]+)>|([ims]*)-?([ims]*):))?/y;
const QUANTIFIER = /(?:[*+?]|\{(\d+)(,?)(\d*)\})\??/y;
const CODE_POINT = /\\u\{([\da-fA-F]+)\}|\\u([dD][89abAB][\da-fA-F]{2})\\u([dD][c-fC-F][\da-fA-F]{2})/y;
const STRINGS = /\\q\{|\\p\{(?:RGI_|Basic_Emoji|Emoji_Keycap)/;

export function literalAtom(literal: string, source: string = literalSource(literal)): Atom {
  return { kind: 'atom', source, literal };
}

export function groupOf(nodes: Node[]): Group {
  return { kind: 'group', opening: '(?:', alternatives: [nodes] };
}

function unitAtom(code: number): Atom {
  return literalAtom(String.fromCharCode(code), `\\u${code.toString(16).padStart(4, '0')}`);
}

function decodeName(name: string): string {
  return name.replace(/\\u\{?([\da-f]{4}(?![\da-f]*\})|[\da-f]+)\}?/gi, (_, hex: string) =>
    String.fromCodePoint(parseInt(hex, 16)),
  );
}

class Parser {
  readonly captures: Tree['captures'][number][] = [];
  mixedCase: boolean = false;
  private at: number = 0;
  private readonly unicode: boolean;
  private readonly groupCount: number;
  private readonly hasNames: boolean;

  constructor(
    private readonly source: string,
    private readonly flags: string,
  ) {
    this.unicode = /[uv]/.test(flags);
    // What `\2` and `\k` mean depends on groups that may come later.
    const everyGroup = new RegExp(`|${source}`, flags).exec('') as RegExpExecArray;
    this.groupCount = everyGroup.length - 1;
    this.hasNames = everyGroup.groups !== undefined;
  }

  fill(group: Group, mode: Mode): Group {
    for (let next; (next = this.source[this.at]) !== undefined && next !== ')';) {
      if (this.take(/\|/y)) group.alternatives.push([]);
      else group.alternatives[group.alternatives.length - 1].push(this.repeated(this.term(next, mode)));
    }
    this.at++;
    return group;
  }

  private take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.source);
    if (found) this.at = token.lastIndex;
    return found;
  }

  private repeated(body: Node): Node {
    const found = this.take(QUANTIFIER);
    if (!found) return body;
    const [quantifier, least, comma, most] = found;
    const min = least ? Number(least) : Number(quantifier[0] === '+');
    const open = least ? comma && !most : quantifier[0] !== '?';
    return { kind: 'repeat', body, quantifier, min, max: open ? Infinity : Number(most || least || 1) };
  }

  private term(next: string, mode: Mode): Node {
    if (next === '(') return this.group(mode);
    if (next === '[') return this.set(this.characterClass());
    if (next === '\\') return this.escape();
    if (!this.take(/[.^$]/y)) return this.character();
    // JavaScript also ends lines at CR, U+2028 and U+2029. A buffer does not.
    if (next === '.') return { kind: 'atom', source: mode.dotAll ? ANY : '[^\\n]' };
    if (!mode.lines) return { kind: 'assertion', source: next };
    return { kind: 'assertion', source: next === '^' ? '(?<=\\n|^)' : '(?=\\n|$)' };
  }

  private character(): Atom {
    return literalAtom((this.take(this.unicode ? /[^]/uy : /[^]/y) as RegExpExecArray)[0]);
  }

  private group(mode: Mode): Group {
    const [written, name, on, off] = this.take(OPENING) as RegExpExecArray;
    let opening = written;
    if (on || off) {
      const flag = (letter: string, was: boolean): boolean =>
        on.includes(letter) || (was && !off.includes(letter));
      mode = { dotAll: flag('s', mode.dotAll), lines: flag('m', mode.lines) };
      opening = on.includes('i') ? '(?i:' : off.includes('i') ? '(?-i:' : '(?:';
      this.mixedCase ||= opening !== '(?:';
    }
    const look = !/[=!]$/.test(opening) ? undefined : opening[2] === '<' ? 'behind' : 'ahead';
    const group: Group = { kind: 'group', opening, look, alternatives: [[]] };
    if (opening === '(' || name) this.captures.push({ name: name && decodeName(name), group });
    return this.fill(group, mode);
  }

  private characterClass(): string {
    if (!this.flags.includes('v')) return (this.take(CLASS) as RegExpExecArray)[0];
    const start = this.at;
    let depth = 0;
    do {
      const [token] = this.take(/\\?[^]/y) as RegExpExecArray;
      depth += Number(token === '[') - Number(token === ']');
    } while (depth > 0);
    return this.source.slice(start, this.at);
  }

  private set(source: string): Node {
    return { kind: this.flags.includes('v') && STRINGS.test(source) ? 'strings' : 'atom', source };
  }

  private escape(): Node {
    let found;
    if ((found = this.take(/\\[bB]/y))) return { kind: 'assertion', source: found[0] };
    if ((found = this.take(this.unicode ? /\\[dswDSW]|\\[pP]\{[^}]*\}/y : /\\[dswDSW]/y))) {
      return this.set(found[0]);
    }
    if (this.hasNames && (found = this.take(/\\k<([^>]+)>/y))) {
      return { kind: 'reference', source: found[0], target: decodeName(found[1]) };
    }
    if ((found = this.take(/\\([1-9]\d*)/y))) {
      const target = Number(found[1]);
      if (target <= this.groupCount) return { kind: 'reference', source: `(?:${found[0]})`, target };
      this.at = found.index;
    }
    return this.escapedCharacter();
  }

  private escapedCharacter(): Atom {
    let found;
    if (this.unicode && (found = this.take(CODE_POINT))) {
      const codes = found.slice(1).flatMap((hex) => (hex ? [parseInt(hex, 16)] : []));
      return literalAtom(String.fromCodePoint(...codes), found[0]);
    }
    if ((found = this.take(/\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4}))/y))) {
      return unitAtom(parseInt(found[1] ?? found[2], 16));
    }
    if ((found = this.take(/\\([0-3][0-7]{0,2}|[4-7][0-7]?)/y))) return unitAtom(parseInt(found[1], 8));
    if ((found = this.take(/\\c([a-zA-Z])/y))) return unitAtom(found[1].charCodeAt(0) % 32);
    if ((found = this.take(/\\([fnrtv])/y))) return literalAtom(CONTROLS[found[1]], found[0]);
    // Before a `c` that no letter follows, a backslash stands for itself.
    return this.source[++this.at] === 'c' ? literalAtom('\\') : this.character();
  }
}

export function parse(source: string, flags: string): Tree {
  const parser = new Parser(source, flags);
  const root = parser.fill(groupOf([]), { dotAll: flags.includes('s'), lines: true });
  return { root, captures: parser.captures, mixedCase: parser.mixedCase };
}

/** The source of a node. */
export function sourceOf(node: Node): string {
  if (node.kind === 'repeat') return sourceOf(node.body) + node.quantifier;
  if (node.kind !== 'group') return node.source;
  return `${node.opening}${node.alternatives.map((nodes) => nodes.map(sourceOf).join('')).join('|')})`;
}
