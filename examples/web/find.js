// The bar for finding and replacing.
import { counted } from './dom.js';
import { markMatches } from './matches.js';

export function addFind(editor) {
  const { buffer, element, focus, say, draw, onDraw } = editor;
  const bar = element('.find');
  const pattern = element('.pattern');
  const replacement = element('.replacement');
  const count = element('.count');
  const options = { matchCase: false, wholeWord: false, regex: false, wrap: true };
  let counting;

  /** Counts in the background, so that typing stays quick in a big text. */
  async function recount() {
    counting?.abort();
    draw();
    if (bar.hidden || pattern.value === '') return count.replaceChildren();
    const { signal } = (counting = new AbortController());
    try {
      const matches = await buffer.CountOccurrencesAsync(pattern.value, { ...options, signal });
      count.textContent = counted(matches, 'match', 'matches');
    } catch (error) {
      if (!signal.aborted) count.textContent = error.message;
    }
  }

  function open() {
    const [line, character, endLine, endCharacter] = buffer.GetSelectionBoundaries() ?? [];
    if (line === endLine && endCharacter - character < 200) pattern.value = buffer.GetSelectionText();
    bar.hidden = false;
    pattern.focus();
    pattern.select();
    recount();
  }

  function close() {
    bar.hidden = true;
    recount();
    focus();
  }

  function find(backward) {
    if (!buffer.SelectNextOccurrence(pattern.value, { ...options, backward })) say('No match.');
  }

  function replace() {
    if (buffer.ReplaceOccurrence(pattern.value, replacement.value, options)) find(false);
  }

  function replaceAll() {
    const replaced = buffer.ReplaceAll(pattern.value, replacement.value, options);
    say(`Replaced ${counted(replaced, 'match', 'matches')}.`);
  }

  const enabled = () => pattern.value !== '';
  buffer.AddAction({ id: 'find', label: '~Find', keys: ['Ctrl+F', 'Ctrl+H'], run: open });
  buffer.AddAction({ id: 'closeFind', label: 'Close', run: close });
  buffer.AddAction({ id: 'findNext', label: 'Next', enabled, run: () => find(false) });
  buffer.AddAction({ id: 'findPrevious', label: 'Previous', enabled, run: () => find(true) });
  buffer.AddAction({ id: 'replace', label: 'Replace', enabled, run: replace });
  buffer.AddAction({ id: 'replaceAll', label: 'Replace all', enabled, run: replaceAll });
  for (const [id, label] of Object.entries({
    matchCase: 'Match case',
    wholeWord: 'Whole word',
    regex: 'Regex',
  })) {
    const run = () => {
      options[id] = !options[id];
      recount();
    };
    buffer.AddAction({ id, label, kind: 'check', checked: () => options[id], run });
  }

  onDraw(() => markMatches(editor, bar.hidden ? '' : pattern.value, { ...options, wrap: false }));
  buffer.hooks.afterChange.tap('find', recount);
  pattern.addEventListener('input', () => {
    buffer.RefreshActions();
    recount();
  });
  bar.addEventListener('keydown', ({ key, shiftKey, isComposing, target }) => {
    if (isComposing) return;
    const { view } = editor.pane;
    if (key === 'Escape') close();
    if (key === 'Enter' && target === pattern) buffer.RunAction(shiftKey ? 'findPrevious' : 'findNext', view);
    if (key === 'Enter' && target === replacement) buffer.RunAction('replace', view);
  });
}
