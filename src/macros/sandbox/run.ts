import { VipbufError } from '../../buffer/index.js';
import type { PluginContext, TextBuffer } from '../../buffer/index.js';
import { asMacroError } from './errors.js';
import { InlineSandbox } from './inline.js';
import { MAX_NESTED_MACROS } from './limits.js';
import { jobOf } from './options.js';
import type { DoOptions } from './options.js';
import { ProcessSandbox } from './process.js';
import { transactionOf } from './run-async.js';
import type { DoResult, Within } from './run-async.js';
import { Session } from './session.js';

let nested = 0;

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
  const { job } = session;
  const outer = context.budget;
  // The sandbox is given back before the commit, whose listeners may run macros of their own.
  return context.transaction(() => {
    const opening = session.opening();
    const sandbox = (job.isolation === 'inline' && InlineSandbox.take(job)) || ProcessSandbox.take(job);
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

/** Runs a macro in a process without blocking, and gives its last reply. */
export async function converseInProcess(session: Session, opening: string, within: Within): Promise<string> {
  const sandbox = await ProcessSandbox.takeAsync(session.job);
  try {
    sandbox.start(session, undefined);
    return await sandbox.runAsync(session, opening, within);
  } finally {
    sandbox.release();
  }
}
