// A page cannot block, yet a command such as `MapLines` needs the answer of a macro's function at
// once. So the command is stopped and taken back, the page waits for the answer, and the command is
// run again with all the answers so far.
import { VipbufError } from '../../../buffer/index.js';
import { asMacroError } from '../errors.js';
import { Turn } from '../mirror/turn.js';
import type { Frame } from '../protocol.js';
import type { Session } from '../session.js';

/** Stops a command that cannot go on until the worker has answered. It is set as the meter's verdict, so no command can ignore it. */
export const MUST_WAIT: VipbufError = new VipbufError(
  'INVALID_STATE',
  'The command must wait for a macro that runs in a Web Worker. It will be run again.',
);

const LEAST_READ_AHEAD = 32;
const ITERATING = /^ha3;d(\d+);s(?:4;next|6;return)/;

/** A frame that the page sent, and what came back. */
interface Exchange {
  readonly sent: string;
  readonly received: Frame;
}

/** A reply that changes nothing, for a request to map a batch of lines or matches. */
function standIn(request: string): string | undefined {
  if (request[0] === 'l') return 'ra2;d0;s0;';
  const count = /^ba4;d\d+;d(\d+);/.exec(request)?.[1];
  return count && `ra${count};${'s0;'.repeat(Number(count))}`;
}

function changedItsMind(): VipbufError {
  return new VipbufError(
    'INVALID_STATE',
    "In a page, a command that calls a macro's function is run several times, and this one did not " +
      'make the same calls each time. Make it depend only on its arguments and the buffer.',
  );
}

/** One request of the macro, with all the calls of the macro's functions that it leads to. */
export class Call {
  /** What to send before the next try. More than one if the command was read ahead. */
  readonly outbox: Frame[] = [];
  private readonly history: Exchange[] = [];
  private readonly rewind: () => void;
  private readonly lastHandle: number;
  private at: number = 0;

  constructor(
    private readonly session: Session,
    private readonly request: string,
    /** Whether the command is a standard one, whose batches do not depend on the answers to those before. */
    private readonly mayReadAhead: boolean,
  ) {
    this.rewind = session.mark();
    this.lastHandle = session.boundary.lastId;
  }

  /** Runs the request as far as the answers go. Throws `MUST_WAIT` if it needs more. */
  attempt(): string {
    const { session, request } = this;
    this.rewind();
    this.at = this.outbox.length = 0;
    // A command may catch the error and so escape its own rollback.
    const frame = request.includes('s8;function') ? session.context.nest('silent') : undefined;
    session.connect((text, meanwhile) => this.ask(text, meanwhile));
    try {
      const reply = session.answer(request);
      if (this.outbox.length > 0) throw session.meter.stop(MUST_WAIT);
      if (this.at < this.history.length) throw changedItsMind();
      frame?.commit();
      return reply;
    } catch (error) {
      frame?.rollBack();
      throw error;
    } finally {
      session.connect(undefined);
    }
  }

  /** Notes the worker's answer to a frame of the outbox, and says whether the next may follow. */
  record(sent: Frame, received: Frame): boolean {
    this.history.push({ sent: sent.text, received });
    return received.kind === 'reply' && received.text[0] === 'r';
  }

  private ask(request: string, meanwhile: (() => void) | undefined): string {
    const { session, history, outbox } = this;
    meanwhile?.();
    try {
      if (this.at === history.length) {
        outbox.push({ kind: 'request', text: request });
        const goesOn = this.mayReadAhead && session.callbackDepth === 1;
        const reply =
          goesOn && outbox.length < Math.max(LEAST_READ_AHEAD, history.length) && standIn(request);
        if (reply) return reply;
        throw MUST_WAIT;
      }
      if (history[this.at].sent !== request) throw changedItsMind();
      for (;;) {
        const { kind, text } = history[this.at++].received;
        if (kind === 'reply') return text;
        this.serveInside(text);
      }
    } catch (error) {
      throw session.meter.stop(error === MUST_WAIT ? MUST_WAIT : asMacroError(error));
    }
  }

  /** Answers a request that a function of the macro made. */
  private serveInside(message: string): void {
    const { session, history } = this;
    const turn = new Turn(message);
    session.catchUp(turn);
    const { request } = turn;
    // No rollback takes back the reading of an iterator that is older than this call.
    const iterator = Number(ITERATING.exec(request)?.[1]);
    const handle = session.boundary.handles.get(iterator);
    const isOldIterator = iterator <= this.lastHandle && (handle?.kind ?? 'iterator') === 'iterator';
    if (isOldIterator && this.at < history.length) return;
    const { textVersion } = session.context;
    const reply = session.answer(request);
    if (this.at < history.length) return;
    this.outbox.push({ kind: 'reply', text: session.withLease(turn, textVersion, reply) });
    throw MUST_WAIT;
  }
}
