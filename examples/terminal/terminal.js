// Takes the terminal over, turns its input into keys and pastes, and gives it back.
import { emitKeypressEvents } from 'node:readline';

const { stdin, stdout } = process;

// The other screen, bracketed paste, and no wrapping at the right edge.
const ENTER = '\x1b[?1049h\x1b[?2004h\x1b[?7l';
const LEAVE = '\x1b[m\x1b[?25h\x1b[?7h\x1b[?2004l\x1b[?1049l';
const PASTE_START = '\x1b[200~';
const PASTE_END = '\x1b[201~';

let taken = false;

/** Calls `onInput` with `{ key }`, as `HandleKey` takes it, or with `{ pasted }` text. */
export function takeTerminal(onInput) {
  taken = true;
  stdin.setRawMode(true);
  stdout.write(ENTER);

  let paste;
  emitKeypressEvents(stdin, { escapeCodeTimeout: 50 });
  stdin.on('keypress', (_, press) => {
    if (!paste) {
      if (press.sequence === PASTE_START) paste = { text: '', tail: '' };
      else onInput({ key: keyOf(press) });
      return;
    }
    // An unfinished escape sequence in the text may swallow the start of the end mark.
    paste.text += press.sequence;
    paste.tail = (paste.tail + press.sequence).slice(-PASTE_END.length);
    if (paste.tail !== PASTE_END) return;
    const pasted = paste.text.slice(0, -PASTE_END.length).replace(/\r\n?/g, '\n');
    paste = undefined;
    onInput({ pasted });
  });
}

export function restoreTerminal() {
  if (!taken) return;
  taken = false;
  stdout.write(LEAVE);
  stdin.setRawMode(false);
}

function keyOf({ sequence, name = '', ctrl, meta, shift }) {
  if (!/\p{Cc}/u.test(sequence)) return { key: sequence };
  if (name === 'escape') return { key: 'Escape' };
  return { key: name, ctrlKey: ctrl, altKey: meta, shiftKey: shift };
}
