import { unavailable } from '../errors.js';
import { MAX_CALLBACK_DEPTH } from '../limits.js';
import { Turn } from '../mirror/turn.js';
import type { Frame } from '../protocol.js';
import type { Within } from '../run-async.js';
import type { Session } from '../session.js';
import { Call, MUST_WAIT } from './call.js';
import type { Rehearsal, ToWorker } from './messages.js';
import { Thread } from './thread.js';

const CALL = /^ca\d+;d(\d+);/;
const ONE_FUNCTION = /^ca2;d\d+;x(\d+);s8;function$/;
/** The text of the rehearsals that are remembered from one call to the next. */
const MOST_REHEARSED_TEXT = 2 ** 25;

/** The page's side of one run in a Web Worker. */
class Conversation {
  /** The texts on which a regex is known to end, by the regex and where it starts. */
  private readonly rehearsed = new Map<string, Set<string>>();
  private rehearsedText: number = 0;
  private rehearsal: Rehearsal | undefined;

  constructor(
    private readonly session: Session,
    private readonly thread: Thread,
    private readonly within: Within,
  ) {
    session.meter.rehearse = (regex, text, from, most) => this.needRehearsal({ regex, text, from, most });
  }

  /** Sends a request, and answers the macro's own until it replies. */
  async ask(request: string): Promise<string> {
    let frame = await this.exchange({ kind: 'request', text: request });
    while (frame.kind !== 'reply')
      frame = await this.exchange({ kind: 'reply', text: await this.serve(frame.text) });
    return frame.text;
  }

  private exchange(message: ToWorker): Promise<Frame> {
    this.thread.send(message);
    return this.thread.receive(this.session.meter, this.session.job.signal);
  }

  private async serve(message: string): Promise<string> {
    const { session } = this;
    const turn = new Turn(message);
    if (turn.report?.[0]) await this.retrying(() => session.catchUp(turn));
    const { request } = turn;
    const name = session.gate.names[Number(CALL.exec(request)?.[1])];
    const isStandard = name !== undefined && !session.context.isOverridden(name);
    const work = name === 'UndoGroup' && isStandard ? ONE_FUNCTION.exec(request)?.[1] : undefined;
    if (work !== undefined && session.callbackDepth < MAX_CALLBACK_DEPTH) return this.group(work);
    if (name !== undefined && this.rehearsedText > MOST_REHEARSED_TEXT) {
      this.rehearsed.clear();
      this.rehearsedText = 0;
    }
    const { textVersion } = session.context;
    const call = new Call(session, request, isStandard);
    return this.retrying(() => session.withLease(turn, textVersion, call.attempt()), call);
  }

  /** `UndoGroup` only opens and closes a transaction, so it can stay open while its function runs, and runs once. */
  private async group(work: string): Promise<string> {
    const { session, within } = this;
    const group = within(() => session.context.nest('group'));
    let reply = '';
    session.callbackDepth++;
    try {
      // The function's result or error is the group's, in the same words.
      return (reply = await this.ask(`ca2;d${work};a0;`));
    } finally {
      session.callbackDepth--;
      within(() => (reply[0] === 'r' ? group.commit() : group.rollBack()));
    }
  }

  private async retrying<T>(work: () => T, call?: Call): Promise<T> {
    const { meter } = this.session;
    for (;;) {
      try {
        return this.within(work);
      } catch (error) {
        if (meter.verdict !== MUST_WAIT) throw error;
        meter.verdict = undefined;
      }
      await this.rehearse();
      for (const frame of call?.outbox ?? []) if (!call?.record(frame, await this.exchange(frame))) break;
    }
  }

  /** Nothing can stop a regex on the page's thread. So it runs there only after it has ended in the worker. */
  private needRehearsal(rehearsal: Rehearsal): void {
    if (this.rehearsed.get(keyOf(rehearsal))?.has(rehearsal.text)) return;
    this.rehearsal = rehearsal;
    throw this.session.meter.stop(MUST_WAIT);
  }

  private async rehearse(): Promise<void> {
    const { rehearsal, rehearsed } = this;
    if (!rehearsal) return;
    this.rehearsal = undefined;
    await this.exchange({ kind: 'rehearse', ...rehearsal });
    const key = keyOf(rehearsal);
    rehearsed.set(key, (rehearsed.get(key) ?? new Set<string>()).add(rehearsal.text));
    this.rehearsedText += rehearsal.text.length + key.length;
  }
}

const keyOf = ({ regex, from, most }: Rehearsal): string => `${from} ${most} ${regex}`;

/** Runs a macro in a Web Worker, and gives its last reply. */
export async function converseInWorker(session: Session, opening: string, within: Within): Promise<string> {
  const { job, meter } = session;
  if (job.engine === 'isolated-vm')
    throw unavailable(
      "The option engine is 'isolated-vm'",
      'A page has only QuickJS.',
      'Leave the option out.',
    );
  const thread = await Thread.take(job);
  let reply: string | undefined;
  try {
    meter.start(undefined);
    return (reply = await new Conversation(session, thread, within).ask(opening));
  } finally {
    thread.release(reply !== undefined);
  }
}
