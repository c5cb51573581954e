// Each job takes its arguments and returns a function that sets up one run: { run, output, figures?, end? }.
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { randomBelow, readTrace } from '../inputs.js';
import { loadCodeMirror, loadPieceTree } from '../peers.js';

// With `dist` among its arguments, a job runs another build.
const { dist } = JSON.parse(process.argv[2]).args;
const { createBuffer, openFile } = await import(
  dist ? pathToFileURL(join(dist, 'index.js')) : '../../dist/index.js'
);

function replay(edits, replace) {
  for (const edit of edits) replace(edit[0], edit[1], edit[2]);
}

function replaying(buffer, edits) {
  return {
    run: () => replay(edits, (at, deleted, text) => buffer.Replace(at, at + deleted, text)),
    output: () => buffer.GetText(),
  };
}

export function vipbuf({ trace }) {
  const { text, edits } = readTrace(trace);
  return () => replaying(createBuffer({ text }), edits);
}

/** The same, and then the history is read, which turns its packed steps into the larger revisions. */
export function vipbufUnpacked({ trace }) {
  const { text, edits } = readTrace(trace);
  return () => {
    const buffer = createBuffer({ text });
    const { run, output } = replaying(buffer, edits);
    return { run: () => (run(), buffer.CanUndo()), output };
  };
}

export const create =
  ({ times }) =>
  () => {
    let buffer;
    const run = () => {
      for (let time = 0; time < times; time++) buffer = createBuffer({ text: 'one\ntwo' });
    };
    return { run, output: () => buffer.GetText() };
  };

export async function codeMirror({ trace, everyStep }) {
  const { text, edits } = readTrace(trace);
  const { stateOf } = await loadCodeMirror({ everyStep });
  return () => {
    let state = stateOf(text);
    const replace = (from, deleted, insert) =>
      (state = state.update({ changes: { from, to: from + deleted, insert } }).state);
    return { run: () => replay(edits, replace), output: () => state.doc.toString() };
  };
}

export async function codeMirrorText({ trace }) {
  const { text, edits } = readTrace(trace);
  const { textOf } = await loadCodeMirror();
  return () => {
    let doc = textOf(text);
    const replace = (from, deleted, insert) => (doc = doc.replace(from, from + deleted, textOf(insert)));
    return { run: () => replay(edits, replace), output: () => doc.toString() };
  };
}

export async function pieceTree({ trace, folder }) {
  const { text, edits } = readTrace(trace);
  const create = await loadPieceTree(folder);
  return () => {
    const model = create(text);
    return { run: () => replay(edits, model.replace), output: model.text };
  };
}

/** The trace as `[line, character, characters deleted, inserted]`. */
function byPosition(trace) {
  const { text, edits } = readTrace(trace);
  const buffer = createBuffer({ text });
  const steps = edits.map(([at, deleted, insert]) => {
    let characters = 0;
    for (let end = at; end < at + deleted; characters++) end = buffer.GetNextCharacterOffset(end);
    const step = [...buffer.GetPosition(at), characters, insert, deleted];
    buffer.Replace(at, at + deleted, insert);
    return step;
  });
  return { text, steps };
}

export function vipbufByPosition({ trace }) {
  const { text, steps } = byPosition(trace);
  return () => {
    const buffer = createBuffer({ text });
    const run = () => {
      for (const step of steps) {
        buffer.SetModificationPosition(step[0], step[1]);
        if (step[2] > 0) buffer.Delete(step[2]);
        if (step[3] !== '') buffer.Insert(step[3]);
      }
    };
    return { run, output: () => buffer.GetText() };
  };
}

export async function codeMirrorByPosition({ trace }) {
  const { text, steps } = byPosition(trace);
  const { stateOf } = await loadCodeMirror();
  return () => {
    let state = stateOf(text);
    const run = () => {
      for (const step of steps) {
        const from = state.doc.line(step[0] + 1).from + step[1];
        const changes = { from, to: from + step[4], insert: step[3] };
        state = state.update({ changes, selection: { anchor: from + step[3].length } }).state;
      }
    };
    return { run, output: () => state.doc.toString() };
  };
}

const MARKERS = 100_000;
const MARGIN_LINE = `${'x'.repeat(49)}\n`;

/**
 * A trace starts from nothing, so the markers lie in 1 MB of text around it, half on each side: every
 * edit moves 50,000 of them. The run ends with a synced flush.
 */
export function vipbufLoaded({ trace, folder }) {
  const { text, edits } = readTrace(trace);
  const margin = MARGIN_LINE.repeat(10_000);
  const shifted = edits.map(([at, deleted, insert]) => [at + margin.length, deleted, insert]);
  const path = join(folder, 'loaded.txt');
  return () => {
    writeFileSync(path, margin + text + margin);
    const buffer = openFile(path);
    const random = randomBelow(3);
    const lines = margin.length / MARGIN_LINE.length;
    const lineOf = (index) =>
      (index < MARKERS / 2 ? 0 : buffer.GetNumberOfLines() - 2 * lines) +
      Math.floor((index * 2 * lines) / MARKERS);
    const markers = Array.from({ length: MARKERS }, (_, index) =>
      buffer.AddMarker(Math.max(0, lineOf(index) - 1), random(MARGIN_LINE.length)),
    );
    let heard = 0;
    buffer.hooks.afterChange.tap('bench', ({ changes }) => (heard += changes.length));
    const { run } = replaying(buffer, shifted);
    return {
      run: () => (run(), buffer.Flush()),
      output: () =>
        heard > 0 && markers[0].position && buffer.GetText(margin.length, buffer.GetLength() - margin.length),
      end: () => (buffer.Close({ discard: true }), rmSync(path)),
    };
  };
}
