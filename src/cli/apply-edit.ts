import { definePlugin, VipbufError } from '../index.js';
import type { Budget, FileBuffer, StandardBuffer } from '../index.js';
import type { Job, RecordedEdit, ScriptEdit } from './job.js';
import { replace } from './replace/apply.js';
import { messageOf } from './terminal.js';

/** Goes before a script that runs on each line. It has no line break, so the script's lines keep their numbers. */
const EACH_LINE_START = 'buffer.CallOnEachLine(() => {';
const EACH_LINE_END = '\n});';

const timed = definePlugin({
  name: 'command-line-timeout',
  methods: {
    WithinTime(_buffer, timeoutMs: number, work: () => void): void {
      this.transaction(work, { budget: budgetOf(timeoutMs) });
    },
  },
});

function budgetOf(timeoutMs: number): Budget {
  const deadline = performance.now() + timeoutMs;
  return {
    deadline,
    spend(): void {
      if (performance.now() <= deadline) return;
      throw new VipbufError('TIMEOUT', `The work timed out after ${timeoutMs} ms. Raise --timeout.`);
    },
  };
}

/** Makes the job's edit in one buffer, and returns a replacement's matches. `print` gets a script's console. */
export function applyEdit(
  buffer: FileBuffer,
  { edit, timeoutMs, lineEnding }: Job,
  print: (text: string) => void,
): number {
  let matches = 0;
  const work = (): void => {
    if (edit.kind === 'recorded') play(buffer, edit);
    else if (edit.kind === 'replace')
      matches = replace(buffer, edit, buffer.GetFileInfo().lineEnding === '\r\n', lineEnding);
  };
  if (edit.kind === 'script') runScript(buffer, edit, timeoutMs ?? Infinity, print);
  else if (timeoutMs === undefined) work();
  else buffer.LoadAndExpandWith(timed).WithinTime(timeoutMs, work);
  return matches;
}

function runScript(
  buffer: StandardBuffer,
  edit: ScriptEdit,
  timeoutMs: number,
  print: (text: string) => void,
): void {
  const { name, args, eachLine, memoryMb } = edit;
  if (eachLine) addCallOnEachLine(buffer);
  const code = eachLine ? EACH_LINE_START + edit.code + EACH_LINE_END : edit.code;
  const { error, output } = buffer.Do(code, { args, timeoutMs, memoryMb, hostMemoryMb: Infinity });
  print(output);
  if (!error) return;
  const { line, column = 1 } = error;
  const shift = eachLine && line === 1 ? EACH_LINE_START.length : 0;
  const place = line === undefined ? '' : `:${line}:${Math.max(1, column - shift)}`;
  throw new Error(`${name}${place}: ${error.message}`, { cause: error });
}

/** The player follows the lines, so that a script and a recorded macro visit the same ones. */
function addCallOnEachLine(buffer: StandardBuffer): void {
  let body: () => unknown;
  buffer.ExpandWith('CallOnThisLine', () => void body());
  buffer.ExpandWith('CallOnEachLine', (_, callback: () => unknown) => {
    body = callback;
    buffer.PlayMacro({ version: 1, steps: [{ command: 'CallOnThisLine' }] }, { eachLine: true });
  });
}

function play(buffer: StandardBuffer, { name, macro, eachLine }: RecordedEdit): void {
  try {
    buffer.PlayMacro(macro, { eachLine });
  } catch (cause) {
    throw new Error(`${name}: ${messageOf(cause)}`, { cause });
  }
}
