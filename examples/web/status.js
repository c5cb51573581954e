// The document's name, and the status bar.
import { counted } from './dom.js';

export function addStatus({ buffer, file, language, element, onDraw, say }) {
  element('.name').textContent = file.name;
  element('.language').textContent = language.name;
  buffer.hooks.afterChange.tap('status', () => buffer.IsRecording() || say(''));

  onDraw(() => {
    const [line, character] = buffer.GetModificationPosition();
    const cursors = buffer.HasSecondarySelections() ? buffer.GetSelections().length : 1;
    const others = cursors > 1 ? ` (${counted(cursors, 'cursor')})` : '';
    element('.position').textContent = `Ln ${line + 1}, Col ${character + 1}${others}`;
    element('.size').textContent = counted(buffer.GetNumberOfLines(), 'line');
    element('.name').classList.toggle('edited', buffer.IsBufferMarkedAsEdited());
  });
}
