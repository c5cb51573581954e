// The commands that act on one match. They differ in which match at the position they pass over.
import { begin, recall, remember } from './context.js';
import type { Context } from './context.js';
import { hitAfter, originOf, positionOffset, selectedFrom } from './next-match.js';
import type { Hit } from './pattern/matcher.js';
import { Replacing } from './replace.js';
import { checkWithoutPattern } from './request.js';
import type { SearchBuffer, SearchRequest } from './request.js';
import { firstHit, occurrenceOf, scan } from './scan.js';
import type { SearchRun } from './search-run.js';
import type { Occurrence, Pattern, Replacement, SearchOptions } from './types.js';

function report(
  context: Context,
  buffer: SearchBuffer,
  hit: Hit | undefined,
  backward: boolean,
): Occurrence | undefined {
  const { textVersion, state, local } = context;
  if (!hit) return undefined;
  const position = positionOffset(buffer);
  local.found = { from: hit.from, to: hit.to, backward, position, textVersion, last: state.last };
  return occurrenceOf(buffer, hit);
}

export function find(
  context: Context,
  buffer: SearchBuffer,
  pattern: Pattern,
  options: SearchOptions,
): Occurrence | undefined {
  const [run, request] = begin(context, buffer, pattern, options);
  const hit = firstHit(scan(run, request, originOf(request, options, positionOffset(buffer), false)));
  remember(context, pattern, options);
  context.local.found = undefined;
  return report(context, buffer, hit, request.backward);
}

export function findAgain(
  context: Context,
  buffer: SearchBuffer,
  given: Pattern | undefined,
  extra: SearchOptions,
): Occurrence | undefined {
  const [pattern, options] = recall(context.state.last, given, extra);
  if (pattern === undefined) return checkWithoutPattern(buffer, options);
  const [run, request] = begin(context, buffer, pattern, options);
  const { backward } = request;
  const position = positionOffset(buffer);
  const { found } = context.local;
  const goesOn =
    given === undefined &&
    request.from === undefined &&
    found?.backward === backward &&
    found.position === position &&
    found.textVersion === context.textVersion &&
    found.last === context.state.last;
  const selected = request.from === undefined ? selectedFrom(buffer, position) : undefined;
  const shown = goesOn ? found : { from: selected ?? position, to: position };
  const near = backward ? shown.from : shown.to;
  const origin = goesOn ? near : originOf(request, options, near, true);
  // After a match, one that touches it is the next. Otherwise the one that starts here is the present one.
  const touching = backward || shown.from < shown.to;
  const hit = hitAfter(run, request, origin, ({ from, to }) => from === origin && (from === to || !touching));
  remember(context, pattern, options);
  return report(context, buffer, hit, backward);
}

export function selectNext(
  context: Context,
  buffer: SearchBuffer,
  pattern: Pattern,
  options: SearchOptions,
): boolean {
  const [run, request] = begin(context, buffer, pattern, options);
  const { backward } = request;
  const position = positionOffset(buffer);
  const near = (backward ? selectedFrom(buffer, position) : undefined) ?? position;
  const origin = originOf(request, options, near, true);
  // Selecting an empty match where the position is would never get on, but /^/ must find the first line.
  const hit = hitAfter(run, request, origin, ({ from, to }) => {
    if (from !== to || from !== origin || request.from !== undefined) return false;
    return backward || buffer.GetModificationCharacter() > 0 || selectedFrom(buffer, position) === position;
  });
  remember(context, pattern, options);
  if (!hit) return false;
  const [line, character] = buffer.GetPosition(hit.from);
  const [endLine, endCharacter] = buffer.GetPosition(hit.to);
  buffer.SetSelectionBoundaries(line, character, endLine, endCharacter);
  buffer.SetModificationPosition(endLine, endCharacter);
  return true;
}

/** The match that is selected as `SelectNextOccurrence` leaves it, if one is. */
function selectedHit(run: SearchRun, request: SearchRequest, buffer: SearchBuffer): Hit | undefined {
  const position = positionOffset(buffer);
  const from = selectedFrom(buffer, position);
  if (from === undefined) return undefined;
  const hit = firstHit(scan(run, { ...request, backward: false, wrap: false }, from));
  return hit?.from === from && hit.to === position ? hit : undefined;
}

export function replaceNext(
  context: Context,
  buffer: SearchBuffer,
  pattern: Pattern,
  replacement: Replacement,
  options: SearchOptions,
): boolean {
  const [run, request] = begin(context, buffer, pattern, options);
  // A list notices if a function edits the text, which a template cannot; a macro's loop is faster without.
  const list = typeof replacement === 'function' ? buffer.CreateChangeList() : undefined;
  const changes = list ?? { add: (from: number, to: number, text: string) => buffer.Replace(from, to, text) };
  const replacing = new Replacing(run, changes, replacement, request);
  const inSelection = options.within === 'selection';
  const hit =
    (request.from === undefined && !inSelection ? selectedHit(run, request, buffer) : undefined) ??
    firstHit(scan(run, request, originOf(request, options, positionOffset(buffer), true)));
  remember(context, pattern, options);
  if (!hit) return false;
  replacing.add([hit]);
  replacing.finish();
  if (list) buffer.ApplyChanges(list);
  if (!inSelection) buffer.ClearSelection();
  const end = request.backward ? hit.from : hit.to + replacing.growth;
  buffer.SetModificationPosition(...buffer.GetPosition(end));
  return true;
}
