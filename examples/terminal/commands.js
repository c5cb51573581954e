// What this editor adds to the standard actions.
import { existsSync } from 'node:fs';

export function addCommands(session) {
  const { buffer, view } = session;

  async function save(force = false) {
    try {
      await session.run('Saving', (watch) => buffer.SaveAsync({ ...watch, force }));
    } catch (error) {
      if (error.code !== 'FILE_CHANGED' || force) throw error;
      const question = 'FILE_CHANGED: another program changed the file. Overwrite it? (y)es, (n)o';
      return (await session.choose(question)) === 'y' && save(true);
    }
    session.say('Saved.');
    return true;
  }

  async function saveAs() {
    const path = await session.ask('Save as:');
    if (!path) return;
    if (existsSync(path) && (await session.choose(`${path} exists. Replace it? (y)es, (n)o`)) !== 'y') return;
    buffer.SaveAs(path);
    session.say('Saved.');
  }

  async function quit() {
    const question = 'Save first? (y)es, (n)o, (k)eep the work for next time, Esc to stay';
    const choice = buffer.IsBufferMarkedAsEdited() ? await session.choose(question) : 'k';
    if (choice === 'y' ? !(await save()) : choice !== 'n' && choice !== 'k') return;
    buffer.Close({ discard: choice === 'n' });
    process.exit();
  }

  async function find(pattern = buffer.GetLastSearch()?.pattern) {
    if (pattern === undefined) return session.say('Nothing was searched for yet.');
    // Progress is left out, since a share of the whole needs a big file to be counted first.
    const match = await session.run('Searching', ({ signal }) =>
      buffer.FindOccurrenceAsync(pattern, { wrap: true, signal }),
    );
    if (!match) return session.say(`Not found: ${pattern}`);
    buffer.SetSelectionBoundaries(match.line, match.character, match.endLine, match.endCharacter);
    buffer.SetModificationPosition(match.endLine, match.endCharacter);
    showCursor();
  }

  async function askAndFind() {
    const pattern = await session.ask('Find:');
    if (pattern) await find(pattern);
  }

  async function goToLine() {
    const answer = await session.ask('Line:');
    if (!answer) return;
    const line = /^\d{1,15}$/.test(answer) ? Number(answer) - 1 : -1;
    if (line < 0 || !buffer.HasLine(line)) return session.say(`There is no line ${answer}.`, 'error');
    buffer.ClearSelection();
    buffer.SetModificationPosition(line, 0);
    showCursor();
  }

  function showCursor() {
    if (!view.getCell()) view.scrollToLine(buffer.GetModificationLine(), 'middle');
    view.reveal();
  }

  function reload() {
    buffer.Revert();
    view.reveal();
    session.say('Loaded anew. ^Z takes that back.');
  }

  function toggleWrap() {
    view.wordWrap = !view.wordWrap;
    view.reveal();
  }

  for (const [id, label, keys, run] of [
    ['save', '~Save', ['Ctrl+S'], save],
    ['saveAs', 'Save ~as', ['Ctrl+O'], saveAs],
    ['quit', '~Quit', ['Ctrl+Q'], quit],
    ['find', '~Find', ['Ctrl+F'], askAndFind],
    ['findNext', 'Find ~next', ['Ctrl+G', 'F3'], find],
    ['goToLine', 'Go to ~line', ['Ctrl+L'], goToLine],
    ['reload', '~Reload', ['Ctrl+R'], reload],
    ['wordWrap', '~Wrap', ['Ctrl+W'], toggleWrap],
  ]) {
    buffer.AddAction({ id, label, keys, run: () => run() });
  }
}
