// The ways to start a save, and how they wait for each other.
import { check, VipbufError } from '../../../buffer/index.js';
import type { Session } from '../session.js';
import { checkTaskOptions, runNow, Task } from '../../../storage/steps.js';
import type { FileTaskOptions } from '../../../storage/steps.js';
import { Save } from './save.js';

/** How to save. */
export interface SaveOptions {
  /**
   * Saves even if another program has changed the file, the file is write-protected, or nothing was edited.
   */
  readonly force?: boolean;
}

/** Finishes a save that runs in the background, so that something else can have the file. */
export function takeTurn(session: Session, what: string): void {
  session.checkReady(what);
  while (session.task && !session.task.isRunning) session.task.finish();
  session.checkReady(what);
  if (session.saving)
    throw new VipbufError(
      'BUSY',
      `${what} cannot run from a listener while the file is being saved. Call it after the save has ended.`,
    );
}

export function announce({ context }: Session, { event }: Save): void {
  context.emit(context.hooks.afterSave, event);
}

export function save(session: Session, path: string | undefined, options: SaveOptions | undefined): void {
  const { force = false } = check.options(options, 'The options', ['force']);
  check.boolean(force, 'force');
  takeTurn(session, path === undefined ? 'Save' : 'SaveAs');
  const work = new Save(session, path, force);
  runNow(work.steps());
  announce(session, work);
}

export async function saveInBackground(
  session: Session,
  options?: SaveOptions & FileTaskOptions,
  automatic: boolean = false,
): Promise<void> {
  const { force = false, ...watch } = check.options(options, 'The options', [
    'force',
    'signal',
    'onProgress',
  ]);
  check.boolean(force, 'force');
  checkTaskOptions(watch);
  while (session.task) await session.task.result.catch(() => {});
  takeTurn(session, 'SaveAsync');
  const work = new Save(session, undefined, force, automatic);
  session.task = new Task(work.steps(), watch, (succeeded) => {
    session.task = undefined;
    if (succeeded) announce(session, work);
  });
  return session.task.result;
}

/** Saves a while after each edit. After a failure, it waits for the next edit. */
export function startAutosave(session: Session, delay: number): void {
  const { context, buffer } = session;
  const timer = context.createTimer(delay, () => {
    if (context.inTransaction || session.saving) return;
    timer.stop();
    if (!session.home || session.holdsAutosave || !buffer.IsBufferMarkedAsEdited()) return;
    saveInBackground(session, undefined, true).catch((error) => context.reportError(error));
  });
  session.autosaveTimer = timer;
}
