// Turns a parsed snippet into the text for one cursor, and the fields in that text.
import { check, VipbufError } from '../../buffer/index.js';
import type { Budget } from '../../buffer/index.js';
import { replaceEach } from '../../kit/index.js';
import { checkNesting } from './parse.js';
import type { Reference, SnippetNode } from './parse.js';
import { applyTransform } from './transform.js';
import type { Transform } from './transform.js';

/** The most fields, mirrors included, at all cursors together. Each edit looks at all of them. */
export const MAX_SNIPPET_FIELDS = 10_000;

/** One occurrence of a tab stop. */
export interface Field {
  /** Its number. 0 is the final stop. */
  readonly index: number;
  /** Which cursor's copy of the snippet it is in. */
  readonly site: number;
  /** Where its start and its end are among the `points`. This orders fields that share an offset. */
  readonly open: number;
  readonly close: number;
  /** Whether it is the occurrence that the cursor goes to. */
  readonly leads: boolean;
  readonly choices: readonly string[] | undefined;
  readonly transform: Transform | undefined;
}

/** Fields, inner ones before those around them, and the offsets of their ends in text order. */
export interface Fields {
  readonly fields: Field[];
  readonly points: number[];
}

export interface Surroundings {
  readonly variables: ReadonlyMap<string, string | undefined>;
  /** What later lines start with, and what each tab at their start becomes. Nothing leaves them as they are. */
  readonly indentation: { readonly base: string; readonly level: string } | undefined;
  readonly budget: Budget | undefined;
}

/** A snippet whose variables are filled in. */
type Part = string | Stop;
interface Stop extends Pick<Reference, 'choices' | 'transform'> {
  readonly index: number;
  readonly children: readonly Part[];
}

function highestIndex(nodes: readonly SnippetNode[]): number {
  return nodes.reduce(
    (most: number, node) =>
      typeof node === 'string'
        ? most
        : Math.max(most, typeof node.id === 'number' ? node.id : 0, highestIndex(node.children ?? [])),
    0,
  );
}

export class Expansion {
  /** The occurrence of each tab stop that gives it its text. */
  private readonly leaders = new Map<number, Stop>();
  private readonly texts = new Map<Stop, string>();
  /** Mirrors that would hold themselves. They are left out. */
  private readonly circular = new Set<Stop>();
  private readonly unknownVariables = new Map<string, number>();
  private readonly parts: readonly Part[];
  private lastIndex: number;
  /** The indentation that the template gives the line being filled in. */
  private ownIndentation: string = '';

  constructor(
    nodes: readonly SnippetNode[],
    private readonly surroundings: Surroundings,
  ) {
    this.lastIndex = highestIndex(nodes);
    const parts = this.fillIn(nodes);
    this.findLeaders(parts);
    if (!this.leaders.has(0)) parts.push({ index: 0, children: [] });
    this.parts = parts;
  }

  /** Returns the text, and adds its fields to `into` as they lie once it is inserted at `offset`. */
  layOut(into: Fields, offset: number, site: number): string {
    const text = this.textOf(this.parts, new Set());
    const { fields, points } = into;
    const place = (parts: readonly Part[]): void => {
      for (const part of parts) {
        if (typeof part === 'string') offset += part.length;
        else if (!this.circular.has(part)) {
          const { index, choices, transform } = part;
          const leads = this.leaderOf(part) === part;
          const open = points.push(offset) - 1;
          place(leads ? part.children : [this.texts.get(part) ?? '']);
          fields.push({ index, site, open, close: points.push(offset) - 1, leads, choices, transform });
        }
      }
    };
    place(this.parts);
    if (fields.length <= MAX_SNIPPET_FIELDS || (fields.at(-1)?.index === 0 && this.lastIndex === 0))
      return text;
    throw new VipbufError(
      'TOO_LARGE',
      `The snippet has over ${MAX_SNIPPET_FIELDS} fields at all cursors together. Use fewer cursors or fields.`,
    );
  }

  private fillIn(nodes: readonly SnippetNode[]): Part[] {
    return nodes.flatMap((node): Part | Part[] => {
      this.surroundings.budget?.spend(1);
      if (typeof node === 'string') return this.indented(node);
      const { id, children = [], choices, transform } = node;
      if (typeof id === 'number') return { index: id, children: this.fillIn(children), choices, transform };
      const { variables, budget } = this.surroundings;
      const value = variables.get(id);
      if (transform) return applyTransform(transform, value ?? '', budget);
      // Selected lines already have the indentation of where they are.
      if (value)
        return id === 'TM_SELECTED_TEXT'
          ? replaceEach(value, /\n(?=.)/g, `\n${this.ownIndentation}`, budget)
          : value;
      if (value === '' || node.children) return this.fillIn(children);
      if (!this.unknownVariables.has(id)) this.unknownVariables.set(id, ++this.lastIndex);
      return { index: this.unknownVariables.get(id) as number, children: [id] };
    });
  }

  private indented(text: string): string {
    const { indentation, budget } = this.surroundings;
    if (!indentation) return text;
    return text.replace(/\n([ \t]*)/g, (_, blanks: string) => {
      this.ownIndentation = blanks.replaceAll('\t', indentation.level);
      budget?.spend(indentation.base.length);
      return `\n${indentation.base}${this.ownIndentation}`;
    });
  }

  /** The first occurrence with a placeholder leads, or else the first without a transform. */
  private findLeaders(parts: readonly Part[]): void {
    const rank = ({ children, transform }: Stop): number => (children.length > 0 ? 2 : transform ? 0 : 1);
    for (const part of parts) {
      if (typeof part === 'string') continue;
      const leader = this.leaders.get(part.index);
      if (leader && rank(leader) >= rank(part)) continue;
      this.leaders.set(part.index, part);
      this.findLeaders(part.children);
    }
  }

  private leaderOf(stop: Stop): Stop {
    return this.leaders.get(stop.index) ?? stop;
  }

  private textOf(parts: readonly Part[], around: Set<Stop>): string {
    checkNesting(around.size);
    let text = '';
    for (const part of parts) {
      const more = typeof part === 'string' ? part : (this.texts.get(part) ?? this.textOfStop(part, around));
      this.surroundings.budget?.spend(more.length);
      check.stringLength(text.length + more.length);
      text += more;
    }
    return text;
  }

  private textOfStop(stop: Stop, around: Set<Stop>): string {
    const leader = this.leaderOf(stop);
    let text = '';
    if (stop === leader) {
      text = this.textOf(stop.children, around.add(stop));
      around.delete(stop);
    } else if ([...around].some((each) => holds(leader, each, this.surroundings.budget))) {
      this.circular.add(stop);
    } else {
      text = this.textOf([leader], around);
      if (stop.transform) text = applyTransform(stop.transform, text, this.surroundings.budget);
    }
    this.texts.set(stop, text);
    return text;
  }
}

function holds(outer: Part, inner: Stop, budget: Budget | undefined): boolean {
  budget?.spend(0);
  return (
    outer === inner ||
    (typeof outer !== 'string' && outer.children.some((child) => holds(child, inner, budget)))
  );
}
