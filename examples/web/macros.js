// Recording and replay. A macro is data, so it outlives its document and plays on the next.
import { counted } from './dom.js';

let macro;

export function addMacros({ buffer, say }) {
  buffer.AddAction({
    id: 'record',
    label: 'Record ~macro',
    kind: 'check',
    keys: ['F7'],
    checked: () => buffer.IsRecording(),
    run() {
      if (buffer.IsRecording()) {
        macro = buffer.StopRecording();
        say(`Recorded ${counted(macro.steps.length, 'step')}. F8 plays them.`);
      } else {
        buffer.StartRecording();
        say('Recording. F7 stops.');
      }
    },
  });
  buffer.AddAction({
    id: 'play',
    label: 'Pla~y',
    keys: ['F8'],
    enabled: () => macro !== undefined && !buffer.IsRecording(),
    run() {
      const { rounds } = buffer.PlayMacro(macro);
      say(rounds > 0 ? 'Played the macro.' : 'The macro stopped where a search or a move failed.');
    },
  });
}
