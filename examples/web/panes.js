// The page's one or two panes, and the actions that work on the one in use.
import { createPane } from './pane.js';

export function addPanes(editor) {
  const { buffer, panes, element } = editor;

  function add(options) {
    const pane = createPane(buffer, element('.panes'), options);
    pane.root.addEventListener('focusin', () => {
      editor.pane = pane;
      buffer.RefreshActions();
    });
    panes.push(pane);
    return pane;
  }
  editor.pane = add();

  function toggleSplit() {
    const [first, second] = panes;
    if (second) {
      panes.pop().close();
      editor.pane = first;
      return first.focus();
    }
    const { view, focus } = add({
      label: 'Text, second pane',
      ownCursor: true,
      wordWrap: first.view.wordWrap,
    });
    for (const fold of first.view.getFolds()) view.fold(...fold);
    view.topLine = first.view.topLine;
    focus();
  }

  /** Folds the innermost block that holds the cursor and is still open. */
  function fold(view) {
    const here = buffer.GetModificationLine();
    const starts = [...new Set(view.getRows().map(({ line }) => line))].filter((line) => line <= here);
    for (const line of starts.reverse()) {
      const range = buffer.GetFoldRange(line);
      if (!range || range[1] < here || !view.fold(...range)) continue;
      if (line === here) return;
      buffer.ClearSelection();
      return buffer.SetModificationPosition(line, buffer.GetLineLength(line));
    }
  }

  // The action's own view is revealed afterwards, so it must outlive the action.
  const split = () => queueMicrotask(() => (toggleSplit(), buffer.RefreshActions()));
  buffer.AddAction({
    id: 'split',
    label: 'Split p~ane',
    kind: 'check',
    checked: () => panes.length > 1,
    run: split,
  });
  buffer.AddAction({
    id: 'wordWrap',
    label: '~Wrap',
    kind: 'check',
    checked: () => editor.pane.view.wordWrap,
    run(view) {
      const showedCursor = view.getCell();
      view.wordWrap = !view.wordWrap;
      if (showedCursor) view.reveal();
    },
  });
  buffer.AddAction({ id: 'fold', label: 'Fold', keys: ['Ctrl+['], run: fold });
  const unfold = (view) => view.unfold(buffer.GetModificationLine());
  buffer.AddAction({ id: 'unfold', label: 'Unfold', keys: ['Ctrl+]'], run: unfold });

  // Tab indents, so the keyboard needs another way out of the text.
  const leave = () => (panes[panes.indexOf(editor.pane) + 1] ?? element('nav :enabled')).focus();
  buffer.AddAction({
    id: 'leaveText',
    label: 'Go to the next pane or the toolbar',
    keys: ['F6'],
    run: leave,
  });
}
