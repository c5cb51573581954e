import { VipbufError } from '../../buffer/index.js';
import type { PluginContext, TextBuffer, TransactionOptions } from '../../buffer/index.js';
import { asMacroError, MacroError } from './errors.js';
import { InlineSandbox } from './inline.js';
import { MAX_NESTED_MACROS, MAX_PARALLEL_MACROS } from './limits.js';
import { jobOf } from './options.js';
import type { DoAsyncOptions, DoOptions } from './options.js';
import { ProcessSandbox } from './process.js';
import { Session } from './session.js';
import { Slots } from './slots.js';

/** How a macro ended. `output` is what it printed through `console`, with a line break after each call. */
export type DoResult =
  | { readonly ok: true; readonly value: unknown; readonly error?: undefined; readonly output: string }
  | { readonly ok: false; readonly value?: undefined; readonly error: MacroError; readonly output: string };

let nested = 0;
let slots: Slots | undefined;

function transactionOf({ job, meter }: Session): TransactionOptions {
  return { macro: true, readOnly: job.readOnly, budget: meter };
}

export function runMacro(
  buffer: TextBuffer,
  context: PluginContext,
  code: string,
  options?: DoOptions,
): DoResult {
  let session: Session | undefined;
  try {
    session = new Session(buffer, context, jobOf(code, options, false));
    const value = runSession(session, context);
    return { ok: true, value, output: session.output };
  } catch (error) {
    return { ok: false, error: asMacroError(error), output: session?.output ?? '' };
  }
}

function runSession(session: Session, context: PluginContext): unknown {
  if (nested >= MAX_NESTED_MACROS) {
    const message = `Macros are nested ${MAX_NESTED_MACROS} deep. Look for a command that calls Do and is called by that macro.`;
    throw new VipbufError('TOO_LARGE', message);
  }
  const { isolation, memoryMb } = session.job;
  const outer = context.budget;
  // The sandbox is given back before the commit, whose listeners may run macros of their own.
  return context.transaction(() => {
    const opening = session.opening();
    const sandbox = (isolation === 'inline' ? InlineSandbox : ProcessSandbox).take(memoryMb);
    nested++;
    try {
      sandbox.start(session, outer);
      const reply = sandbox.run(session, opening);
      return session.resultOf(reply);
    } finally {
      nested--;
      sandbox.release();
      session.close();
    }
  }, transactionOf(session));
}

export async function runMacroAsync(
  buffer: TextBuffer,
  context: PluginContext,
  code: string,
  options?: DoAsyncOptions,
): Promise<DoResult> {
  let session: Session | undefined;
  try {
    session = new Session(buffer, context, jobOf(code, options, true));
    const transaction = context.openTransaction(transactionOf(session));
    let value: unknown;
    try {
      value = await runSessionAsync(session, (work) => transaction.run(work));
    } catch (error) {
      transaction.rollBack();
      throw error;
    }
    transaction.commit();
    return { ok: true, value, output: session.output };
  } catch (thrown) {
    const signal = session?.job.signal;
    const error = signal?.aborted
      ? new MacroError('ABORTED', 'The macro was aborted, and what it did was taken back.', [], signal.reason)
      : asMacroError(thrown);
    return { ok: false, error, output: session?.output ?? '' };
  }
}

async function runSessionAsync(session: Session, within: <T>(work: () => T) => T): Promise<unknown> {
  const { memoryMb, signal } = session.job;
  const opening = session.opening();
  const leave = await (slots ??= new Slots(MAX_PARALLEL_MACROS)).enter(signal);
  let sandbox: ProcessSandbox | undefined;
  try {
    sandbox = await ProcessSandbox.takeAsync(memoryMb, signal);
    sandbox.start(session, undefined);
    const reply = await sandbox.runAsync(session, opening, within);
    return session.resultOf(reply);
  } finally {
    sandbox?.release();
    leave();
    within(() => session.close());
  }
}
