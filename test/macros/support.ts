import { Macro } from 'vipbuf';

/** A macro from calls written as `[command, ...args]`. */
export const macroOf = (...calls) =>
  Macro.from({ version: 1, steps: calls.map(([command, ...args]) => ({ command, args })) });

export const stateOf = (buffer) => [
  buffer.GetText(),
  buffer.GetModificationPosition(),
  buffer.GetSelectionBoundaries(),
];

export function record(buffer, work) {
  buffer.StartRecording();
  work(buffer);
  return buffer.StopRecording();
}

export const throughJson = (macro) => Macro.from(JSON.stringify(macro));
