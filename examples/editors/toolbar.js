// The buttons call the buffer, and so act in whichever editor last had the keyboard.

export function addToolbar(buffer) {
  const [undo, redo, record, play, lock] = document.querySelectorAll('header button');
  const say = (text) => (document.querySelector('.message').textContent = text);
  let macro;

  function update() {
    undo.disabled = !buffer.CanUndo();
    redo.disabled = !buffer.CanRedo();
    record.textContent = buffer.IsRecording() ? 'Stop' : 'Record';
    play.disabled = !macro || buffer.IsRecording();
    lock.ariaPressed = String(buffer.IsReadOnly());
  }

  function onClick(button, work) {
    // The editor keeps the keyboard.
    button.addEventListener('mousedown', (event) => event.preventDefault());
    button.addEventListener('click', () => {
      say('');
      work();
      update();
    });
  }

  onClick(undo, () => buffer.Undo());
  onClick(redo, () => buffer.Redo());
  onClick(play, () => buffer.PlayMacro(macro));
  onClick(lock, () => buffer.SetReadOnly(!buffer.IsReadOnly()));
  onClick(record, () => {
    if (!buffer.IsRecording()) return buffer.StartRecording();
    macro = buffer.StopRecording();
    const names = macro.steps.map(({ command }) => command).filter((name) => !name.endsWith('UndoGroup'));
    say(`Recorded ${names.join(', ') || 'nothing'}.`);
  });

  buffer.hooks.afterChange.tap('toolbar', update);
  buffer.hooks.error.tap('toolbar', (error) => say(error.message));
  // A command that is refused throws and changes nothing, so there is only the message to show.
  addEventListener('error', (event) => say(event.error?.message ?? event.message));
  update();
}
