// What `DoAsync` does in any runtime, whatever runs the macro.
import type { PluginContext, TextBuffer, TransactionOptions } from '../../buffer/index.js';
import { asMacroError, MacroError } from './errors.js';
import { MAX_PARALLEL_MACROS } from './limits.js';
import { jobOf } from './options.js';
import type { DoAsyncOptions } from './options.js';
import { Session } from './session.js';
import { Slots } from './slots.js';

/**
 * The result of running a macro. `output` is what it printed through `console`, with a line break after each
 * call.
 */
export type DoResult =
  | { readonly ok: true; readonly value: unknown; readonly error?: undefined; readonly output: string }
  | { readonly ok: false; readonly value?: undefined; readonly error: MacroError; readonly output: string };

/** Runs `work` inside the macro's transaction. At other times the buffer is `BUSY`. */
export type Within = <T>(work: () => T) => T;

/** Runs a macro from its opening request, and gives its last reply. */
export type Converse = (session: Session, opening: string, within: Within) => Promise<string>;

let slots: Slots | undefined;

export function transactionOf({ job, meter }: Session): TransactionOptions {
  return { macro: true, readOnly: job.readOnly, budget: meter };
}

export async function runMacroAsync(
  buffer: TextBuffer,
  context: PluginContext,
  converse: Converse,
  code: string,
  options?: DoAsyncOptions,
): Promise<DoResult> {
  let session: Session | undefined;
  try {
    session = new Session(buffer, context, jobOf(code, options, true));
    const transaction = context.openTransaction(transactionOf(session));
    let value: unknown;
    try {
      value = await runInTurn(session, converse, (work) => transaction.run(work));
    } catch (error) {
      transaction.rollBack();
      throw error;
    }
    transaction.commit();
    return { ok: true, value, output: session.output };
  } catch (thrown) {
    const signal = session?.job.signal;
    const error = signal?.aborted
      ? new MacroError(
          'ABORTED',
          'The macro was aborted, and its changes were rolled back.',
          [],
          signal.reason,
        )
      : asMacroError(thrown);
    return { ok: false, error, output: session?.output ?? '' };
  }
}

async function runInTurn(session: Session, converse: Converse, within: Within): Promise<unknown> {
  const opening = session.opening();
  const leave = await (slots ??= new Slots(MAX_PARALLEL_MACROS)).enter(session.job.signal);
  try {
    return session.resultOf(await converse(session, opening, within));
  } finally {
    leave();
    within(() => session.close());
  }
}
