// Turns a row's geometry, its styles and its selections into what a host draws.
import type { RangeHandle } from '../../buffer/index.js';
import { firstIndex } from '../../kit/index.js';
import type { SyntaxSpan } from '../highlight/index.js';
import { mirrored } from './bidi.js';
import { NO_DECORATIONS } from './decorations.js';
import type { RowDecorations } from './decorations.js';
import { appearance } from './layout.js';
import type { Marks } from './marks.js';
import { glyphIn } from './row.js';
import type { Box, Frame, Glyph, Row, Strip } from './row.js';
import type { ViewCursor, ViewRow, ViewRun } from './types.js';

/** All that lies on a row besides its text. */
export interface Looks {
  readonly spans: readonly SyntaxSpan[];
  readonly marks: Marks;
  readonly decorations: RowDecorations;
  readonly hiddenLines: number;
}

type Run = { -readonly [Key in keyof ViewRun]: ViewRun[Key] };

/** Where a box lies in the frame, if it is in sight. A wrapped row has no place further right than its edge. */
export function columnInSight(box: Box, { left, columns, layouts }: Frame): number | undefined {
  if (layouts.wrapAt !== Infinity) return Math.min(box.column, columns);
  const column = box.column - left;
  return column < columns && (column >= 0 || column + box.width > 0) ? Math.max(0, column) : undefined;
}

interface Range {
  readonly from: number;
  readonly to: number;
}

/** The first of some ranges, which are in order and apart, that ends after a character. */
function firstReaching<Each extends Range>(ranges: readonly Each[], character: number): Each | undefined {
  if (ranges.length === 0) return undefined;
  return ranges.at(firstIndex(ranges.length, (index) => ranges[index].to > character));
}

function covering<Each extends Range>(ranges: readonly Each[], character: number): Each | undefined {
  const range = firstReaching(ranges, character);
  return range && range.from <= character ? range : undefined;
}

function spaces(width: number, { layouts }: Frame): string {
  return ' '.repeat(Math.max(1, Math.round(width / layouts.space)));
}

function runOf(glyph: Glyph, frame: Frame, looks: Looks): Run {
  const { grapheme, from, to, rightToLeft, addition } = glyph;
  let [kind, shown] = appearance(grapheme);
  let column = glyph.column - frame.left;
  let { width } = glyph;
  // Half a character cannot be put in a cell. A host with its own measure clips for itself.
  if (!frame.layouts.measure && (column < 0 || column + width > frame.columns)) {
    width = Math.min(column + width, frame.columns) - Math.max(0, column);
    column = Math.max(0, column);
    if (kind !== 'tab') kind = 'clipped';
  }
  if (kind === 'tab' || kind === 'clipped') shown = spaces(width, frame);
  const text = rightToLeft ? mirrored(shown) : shown;
  const direction = rightToLeft ? 'rtl' : 'ltr';
  if (addition) kind = 'added';
  const style = addition ? addition.style : covering(looks.spans, from)?.style;
  const decorations = addition ? [addition.range] : looks.decorations.over(from, to);
  const selected = !addition && covering(looks.marks.selected, from) !== undefined;
  return { text, logicalText: shown, direction, kind, column, width, from, to, style, decorations, selected };
}

function sameRanges(a: readonly RangeHandle[], b: readonly RangeHandle[]): boolean {
  return a === b || (a.length === b.length && a.every((range, index) => range === b[index]));
}

/** Adds `next` to `run` if they are drawn alike and are neighbours in the text too. */
function absorb(run: Run, next: Run): boolean {
  const alike =
    (run.kind === 'text' || run.kind === 'added') &&
    next.kind === run.kind &&
    run.direction === next.direction &&
    run.style === next.style &&
    run.selected === next.selected &&
    sameRanges(run.decorations, next.decorations);
  if (!alike || (run.direction === 'ltr' ? run.to !== next.from : next.to !== run.from)) return false;
  run.text += next.text;
  run.logicalText = run.direction === 'ltr' ? run.text : next.logicalText + run.logicalText;
  run.width += next.width;
  run.from = Math.min(run.from, next.from);
  run.to = Math.max(run.to, next.to);
  return true;
}

/** The runs after the text, as far as a selection covers the line break or reaches past it. */
function padding(row: Row, frame: Frame, marks: Marks): Run[] {
  const runs: Run[] = [];
  const pad = (from: number, to: number, selected: boolean): void => {
    const edgeOf = (character: number): number => row.columnPastEnd(character) - frame.left;
    const column = Math.max(0, edgeOf(from));
    const width = Math.min(frame.columns, edgeOf(to)) - column;
    if (width <= 0) return;
    const text = spaces(width, frame);
    const plain = {
      direction: 'ltr',
      kind: 'padding',
      style: undefined,
      decorations: NO_DECORATIONS,
    } as const;
    runs.push({ ...plain, text, logicalText: text, column, width, from, to, selected });
  };
  let reached = row.to;
  for (const { from, to } of marks.selected) {
    if (to <= reached) continue;
    if (from > reached) pad(reached, from, false);
    pad(Math.max(reached, from), to, true);
    reached = to;
  }
  return runs;
}

/** The first character after `character` at which one of some ranges, which are in order and apart, starts or ends. */
function nextEdge(ranges: readonly Range[], character: number): number {
  const range = firstReaching(ranges, character);
  return range ? (range.from > character ? range.from : range.to) : Infinity;
}

/**
 * Lengthens the run of one grapheme of text by those after it that are surely drawn alike, which spares making a
 * run for each. Returns the slot after them.
 */
function lengthen(run: Run, strip: Strip, slot: number, end: number, frame: Frame, looks: Looks): number {
  const { layout, base } = strip;
  const { from } = run;
  const inCells = !frame.layouts.measure;
  const edge = Math.min(
    nextEdge(looks.spans, from),
    nextEdge(looks.marks.selected, from),
    looks.decorations.nextEdge(from),
  );
  // The last one in sight may be clipped.
  const isClipped =
    inCells && strip.column + layout.columns[end - 1] + layout.widths[end - 1] > frame.left + frame.columns;
  const stop = layout.endOfLiteral(slot, isClipped ? end - 1 : end, edge - base, inCells);
  if (stop <= slot + 1) return slot + 1;
  run.text = run.logicalText = layout.graphemes(slot, stop);
  run.to = base + layout.starts[stop];
  if (inCells) run.width *= stop - slot;
  else for (let at = slot + 1; at < stop; at++) run.width += layout.widths[at];
  return stop;
}

function runsOf(row: Row, frame: Frame, looks: Looks): Run[] {
  const runs: Run[] = [];
  let lastWidth = NaN;
  for (const strip of row.strips) {
    const [first, end] = strip.layout.slotsBetween(
      strip.row,
      frame.left,
      frame.left + frame.columns,
      strip.column,
    );
    for (let slot = first; slot < end;) {
      const glyph = glyphIn(strip, slot);
      const run = runOf(glyph, frame, looks);
      // Added text stays one kind of run, so its tabs and clipped characters are told apart here.
      const width = glyph.grapheme === '\t' || run.width !== glyph.width ? NaN : glyph.width;
      const even = frame.layouts.measure ? !Number.isNaN(width + lastWidth) : width === lastWidth;
      slot = run.kind === 'text' ? lengthen(run, strip, slot, end, frame, looks) : slot + 1;
      if (!even || !absorb(runs[runs.length - 1], run)) runs.push(run);
      lastWidth = width;
    }
  }
  return runs;
}

export function paint(row: Row, frame: Frame, looks: Looks): ViewRow {
  const { marks, hiddenLines } = looks;
  const runs = runsOf(row, frame, looks);
  let text = '';
  for (const run of runs) text += run.text;
  const cursors: ViewCursor[] = [];
  for (const { character, primary } of marks.cursors) {
    const box = row.boxOf(character);
    const column = box && columnInSight(box, frame);
    if (!box || column === undefined) continue;
    cursors.push({ column, width: box.width, direction: box.rightToLeft ? 'rtl' : 'ltr', primary });
  }
  if (row.endsLine && marks.selected.length > 0) runs.push(...padding(row, frame, marks));
  return { line: row.line, continued: row.continued, hiddenLines, text, runs, cursors };
}
