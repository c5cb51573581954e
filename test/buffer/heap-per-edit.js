// Prints the bytes of heap that one small command keeps, for each command. Run it with --expose-gc.
const { createBuffer } = await import(process.argv[2]);

const EDITS = 12_000;
const text = 'line of some text here\n'.repeat(45_000);

const commands = {
  Insert: (buffer) => buffer.Insert('x'),
  InsertNewLine: (buffer) => buffer.InsertNewLine(),
  Delete: (buffer) => buffer.Delete(),
  Backspace: (buffer) => buffer.Backspace(),
  Replace: (buffer, line) => buffer.Replace(buffer.GetOffset(line, 1), buffer.GetOffset(line, 3), 'x'),
  ApplyChanges: (buffer, line) => buffer.ApplyChanges([{ from: buffer.GetOffset(line, 1), insert: 'x' }]),
  SetLineText: (buffer, line) => buffer.SetLineText(line, 'other'),
  ClearLine: (buffer) => buffer.ClearLine(),
  DeleteLine: (buffer) => buffer.DeleteLine(),
  DeleteLines: (buffer) => buffer.DeleteLines(),
  InsertLines: (buffer, line) => buffer.InsertLines(line, 'new'),
  DeleteToEndOfLine: (buffer) => buffer.DeleteToEndOfLine(),
  DeleteToEndOfWord: (buffer) => buffer.DeleteToEndOfWord(),
  DuplicateLines: (buffer) => buffer.DuplicateLines(),
  JoinLines: (buffer) => buffer.JoinLines(),
  MoveLinesDown: (buffer) => buffer.MoveLinesDown(),
  InsertTab: (buffer) => buffer.InsertTab(),
  Paste: (buffer) => buffer.Paste('pasted'),
  ReplaceOccurrence: (buffer) => buffer.ReplaceOccurrence('some', 'x'),
  'Insert over a selection': (buffer, line) => [
    buffer.SetSelectionBoundaries(line, 0, line, 4),
    buffer.Insert('x'),
  ],
};

function heap() {
  for (let round = 0; round < 2; round++) globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

function edited(command, undoLimit) {
  const buffer = createBuffer({ text, undoLimit });
  for (let count = 0, line = 0, seed = 1; count < EDITS; count++) {
    buffer.SetModificationPosition((line += 1 + ((seed = (seed * 48271) % 2147483647) % 2)), 4);
    command(buffer, line);
  }
  // Steps are smaller until the history is first read.
  buffer.CanUndo();
  return buffer;
}

/** Counts what is freed with the buffer, which leaves out the code that V8 compiled meanwhile. */
function bytesPerEdit(command, undoLimit) {
  const held = [edited(command, undoLimit)];
  const withBuffer = heap();
  held.pop();
  return Math.round((withBuffer - heap()) / EDITS);
}

// What a buffer takes before any edit.
const base = bytesPerEdit(() => {}, 0);

const results = Object.entries(commands).map(([name, command]) => ({
  name,
  withHistory: bytesPerEdit(command, Infinity) - base,
  without: bytesPerEdit(command, 0) - base,
}));
console.log(JSON.stringify(results));
