// Keeps the text around the cursor in the textarea, with the same selection. A screen reader reads it
// there, and the browser's text menu offers Cut and Copy for it.

/** How many units on each side of the cursor it holds, so that a huge text costs no more than a small one. */
const REACH = 2000;

export function createMirror({ buffer, view }, input) {
  /** The offset of the textarea's first character, and the selection as it was last written. */
  let start = 0;
  let written;
  const selection = () => [input.selectionStart, input.selectionEnd].join();

  function primarySelection() {
    const position = buffer.GetModificationPosition();
    const ends = buffer.IsSelectionEmpty()
      ? [position, position]
      : [buffer.GetSelectionAnchor(), buffer.GetSelectionHead()];
    return ends.map((end) => buffer.GetOffset(...end));
  }

  function write() {
    const [anchor, head] = view.selections.use(primarySelection);
    // It starts at a round offset, so that most moves leave the text as it is and are read out as moves.
    start = Math.max(0, Math.floor(head / REACH) - 1) * REACH;
    if (start > 0) start = buffer.GetPreviousCharacterOffset(start);
    // A textarea would turn a CR into a line break.
    const text = buffer.GetText(start, buffer.ClampOffset(start + 3 * REACH)).replaceAll('\r', '␍');
    if (input.value !== text) input.value = text;
    const [from, to] = [Math.min(anchor, head), Math.max(anchor, head)].map((end) =>
      Math.max(0, end - start),
    );
    input.setSelectionRange(from, to, head < anchor ? 'backward' : 'forward');
    input.readOnly = buffer.IsReadOnly();
    written = selection();
  }

  /** Takes over a selection that a screen reader or the menu's "Select all" made. */
  function read() {
    if (selection() === written) return;
    const { selectionStart, selectionEnd, selectionDirection, value } = input;
    written = selection();
    if (selectionEnd - selectionStart === value.length) return buffer.RunAction('selectAll', view);
    const ends = [start + selectionStart, start + selectionEnd];
    const [anchor, head] = selectionDirection === 'backward' ? ends.reverse() : ends;
    buffer.SetSelections([[...buffer.GetPosition(anchor), ...buffer.GetPosition(head)]]);
    view.reveal();
  }

  return { write, read };
}
