// Runs in the page of sandbox.test.ts.
import { createBuffer } from 'vipbuf/browser';
import { sandbox } from 'vipbuf/browser/sandbox';
import { comparableRun } from '../macros/sandbox/comparing.js';

const create = (text) => createBuffer({ text, plugins: [sandbox] });

/** Runs a macro, and counts the turns that the page's event loop got meanwhile. */
async function run(text, code, { abortAfterMs, ...options } = {}) {
  const buffer = create(text);
  let beeps = 0;
  buffer.ExpandWith('Beep', () => ++beeps);
  buffer.ExpandWith('Swallow', (self, work) => {
    self.Insert('s');
    try {
      return work();
    } catch {
      return 'swallowed';
    }
  });
  let turns = 0;
  const timer = setInterval(() => turns++, 5);
  const signal = abortAfterMs && AbortSignal.timeout(abortAfterMs);
  const { value, error, output } = await buffer.DoAsync(code, { timeoutMs: 60_000, signal, ...options });
  clearInterval(timer);
  const after = buffer.GetText();
  buffer.Undo();
  const { code: failure, line, message } = error ?? {};
  return { value, failure, line, message, output, text: after, undone: buffer.GetText(), turns };
}

const compare = (text, hosts, code) =>
  comparableRun(create(text), hosts, (buffer, options) => buffer.DoAsync(code, options));

Object.assign(globalThis, { run, compare });
