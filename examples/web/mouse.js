// Selecting with the mouse: by characters, words or lines; Shift extends, Alt marks a block, Ctrl adds a cursor.
import { ROW_HEIGHT } from './rows.js';

const SCROLL_INTERVAL_MS = 40;

const isBefore = (a, b) => (a[0] - b[0] || a[1] - b[1]) < 0;

export function addMouse({ buffer, view, element, focus }) {
  const area = element('.rows');

  function positionOf({ clientX, clientY }, pastEnd) {
    const { left, top } = area.getBoundingClientRect();
    return view.getPosition((clientY - top) / ROW_HEIGHT, clientX - left, { nearest: true, pastEnd });
  }

  /** The start and the end of what so many clicks take at a position. */
  function unitAt(position, clicks) {
    const [line] = position;
    if (clicks >= 3)
      return [[line, 0], buffer.HasLine(line + 1) ? [line + 1, 0] : [line, buffer.GetLineLength(line)]];
    if (clicks < 2) return [position, position];
    buffer.ClearSelection();
    buffer.SetModificationPosition(...position);
    buffer.SelectWord();
    const ends = buffer.GetSelectionBoundaries() ?? [...position, ...position];
    return [ends.slice(0, 2), ends.slice(2)];
  }

  /** Starts a selection, and returns what takes it on to the pointer. */
  function startSelection(down) {
    const pastEnd = buffer.GetBlockType() === 'vertical';
    const clicks = down.target.closest('.gutter') ? 3 : down.detail;
    const here = buffer.GetModificationPosition();
    const anchor = buffer.GetSelectionAnchor() ?? here;
    if (down.ctrlKey || down.metaKey) {
      if (down.detail === 1) buffer.AddSelection(...anchor, ...here);
    } else if (buffer.HasSecondarySelections()) buffer.ClearSecondarySelections();
    const first = down.shiftKey ? [anchor, anchor] : unitAt(positionOf(down, pastEnd), clicks);

    return (event) => {
      const last = unitAt(positionOf(event, pastEnd), clicks);
      const [from, to] = isBefore(last[0], first[0]) ? [first[1], last[0]] : [first[0], last[1]];
      // A persistent block stays through a click, which chooses where to copy or move it.
      if (String(from) !== String(to) || !buffer.IsBlockPersistent())
        buffer.SetSelectionBoundaries(...from, ...to);
      buffer.SetModificationPosition(...to);
    };
  }

  function startBlock(down) {
    buffer.SetModificationPosition(...positionOf(down, true));
    buffer.RunAction('markVertical');
    return (event) => {
      buffer.SetModificationPosition(...positionOf(event, true));
      buffer.UpdateBlock();
    };
  }

  /** Folds or unfolds if the click is on an arrow in the gutter, or on the mark after a folded line. */
  function clickFold(down) {
    const line = Number(down.target.dataset.fold);
    if (Number.isNaN(line)) return false;
    const range = !view.unfold(line) && buffer.GetFoldRange(line);
    if (!range) return true;
    view.fold(...range);
    const here = buffer.GetModificationLine();
    if (here > line && here <= range[1]) buffer.SetSelections([[line, buffer.GetLineLength(line)]]);
    return true;
  }

  /** The text menu is for the selection if it opens on it, and otherwise for the place that was clicked. */
  function prepareMenu(down) {
    const [line, character] = positionOf(down, false);
    const holds = ({ selected, from, to }) => selected && from <= character && character <= to;
    if (view.getRows().some((row) => row.line === line && row.runs.some(holds))) return;
    if (!buffer.IsBlockPersistent()) buffer.SetSelections([[line, character]]);
    else buffer.SetModificationPosition(line, character);
  }

  function onMouseDown(down) {
    if (down.button === 2 && down.currentTarget === area) prepareMenu(down);
    if (down.button !== 0) return;
    down.preventDefault();
    focus();
    if (clickFold(down)) return;
    // As an action, this also puts back the block type that Alt borrowed.
    const keeps = down.shiftKey || down.ctrlKey || down.metaKey || buffer.IsBlockPersistent();
    if (down.altKey || !keeps) buffer.RunAction('cancelBlock');
    const dragTo = down.altKey ? startBlock(down) : startSelection(down);
    dragTo(down);

    // Held outside the text, the pointer keeps scrolling it.
    let pointer = down;
    const timer = setInterval(() => {
      if (pointer === down || area.contains(document.elementFromPoint(pointer.clientX, pointer.clientY)))
        return;
      dragTo(pointer);
      view.reveal();
    }, SCROLL_INTERVAL_MS);
    const onMove = (event) => dragTo((pointer = event));
    const onUp = () => {
      clearInterval(timer);
      removeEventListener('mousemove', onMove);
      if (down.altKey) buffer.EndBlock();
    };
    addEventListener('mousemove', onMove);
    addEventListener('mouseup', onUp, { once: true });
  }

  for (const target of [area, element('.gutter')]) target.addEventListener('mousedown', onMouseDown);
}
