// The wheel and the scroll bar. The text itself never scrolls: the view does, and its rows are drawn anew.
import { ROW_HEIGHT } from './rows.js';

/** Browsers clip elements of some millions of pixels, so the bar stands for a share of the lines. */
const MAX_HEIGHT = 4_000_000;

export function addScrolling({ buffer, view, element, onDraw, focus }) {
  const bar = element('.scrollbar');
  const travel = () => bar.scrollHeight - bar.clientHeight;
  const lineOfBar = () => Math.round((bar.scrollTop / (travel() || 1)) * buffer.GetLastLineIndex());
  let ownScrollTop = 0;

  onDraw(() => {
    const last = buffer.GetLastLineIndex();
    bar.firstElementChild.style.height = `${bar.clientHeight + Math.min(MAX_HEIGHT, last * ROW_HEIGHT)}px`;
    if (lineOfBar() !== view.topLine) bar.scrollTop = (view.topLine / last) * travel();
    ownScrollTop = bar.scrollTop;
  });

  bar.addEventListener('focus', focus);
  bar.addEventListener('scroll', () => {
    if (bar.scrollTop === ownScrollTop) return;
    const [before, wanted] = [view.topLine, lineOfBar()];
    view.topLine = wanted;
    // A small step into a fold would snap back to its first line for ever.
    if (view.topLine === before && wanted > before && wanted <= before + view.rows)
      view.topLine += view.getRows()[0].hiddenLines + 1;
  });

  const reachesRightEdge = (row) => row.runs.some((run) => run.column + run.width >= view.columns);
  let partOfRow = 0;

  function onWheel(event) {
    if (event.ctrlKey) return; // zooming
    event.preventDefault();
    const pixels = [1, ROW_HEIGHT, view.rows * ROW_HEIGHT][event.deltaMode];
    const [right, down] = event.shiftKey ? [event.deltaX || event.deltaY, 0] : [event.deltaX, event.deltaY];
    partOfRow += (down * pixels) / ROW_HEIGHT;
    view.scrollBy(Math.trunc(partOfRow));
    partOfRow %= 1;
    if (right < 0 || (right > 0 && view.getRows().some(reachesRightEdge))) {
      view.leftColumn = Math.max(0, view.leftColumn + right * pixels);
    }
  }
  bar.closest('.pane').addEventListener('wheel', onWheel, { passive: false });
}
