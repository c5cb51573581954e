import { VipbufError } from '../../../buffer/index.js';
import type { TextBuffer } from '../../../buffer/index.js';
import { BatchReader } from './batch.js';
import type { KeptCalls } from './kept-calls.js';
import { addToChecksum } from './types.js';
import type { Report } from './types.js';

const REPORT = /^[dDP]((?:-?\d{1,16},){7}\d,\d{1,9},\d{1,9});/;

function wrongPrediction(): VipbufError {
  return new VipbufError(
    'MACRO_FAILED',
    'A call did not do what the fast path told the macro it would, so the macro was taken back. ' +
      'Look for host code that changes the buffer, or replaces its functions, while the macro runs.',
  );
}

/** A message from the macro, in its parts: the mirror's report, the calls that it kept, and the request. */
export class Turn {
  readonly report: Report | undefined;
  private readonly batch: BatchReader | undefined;
  private readonly requestStart: number = 0;
  private left: number = 0;
  private checksum: number = 0;
  /** Whether the call in `batch` has been read and has not run. A page runs a call again that it had to take back. */
  private isPending: boolean = false;

  constructor(private readonly message: string) {
    const head = message[0] === 'd' || this.isBatch ? REPORT.exec(message) : null;
    if (!head) return;
    this.report = head[1].split(',').map(Number) as Report;
    const codesEnd = head[0].length + this.report[8];
    this.requestStart = Math.min(codesEnd + this.report[9], message.length);
    this.batch = new BatchReader(
      message,
      head[0].length,
      Math.min(codesEnd, message.length),
      this.requestStart,
    );
    this.left = this.report[0];
  }

  /** Whether it only hands over calls, and the macro does not wait for the reply. */
  get isBatch(): boolean {
    return this.message[0] === 'D' || this.wantsPage;
  }

  /** Whether it is a batch that also asks for the next page. */
  get wantsPage(): boolean {
    return this.message[0] === 'P';
  }

  /** What follows the kept calls, once they have run. */
  get request(): string {
    return this.isBatch ? '' : this.message.slice(this.requestStart);
  }

  /** Runs the kept calls that have not run yet, and checks that they did what the mirror said. */
  runKept(calls: KeptCalls, buffer: TextBuffer): void {
    const { batch, report } = this;
    if (!batch || !report || this.left <= 0) return;
    for (; this.left > 0; this.left--) {
      if (!this.isPending && !batch.next()) throw wrongPrediction();
      this.isPending = true;
      this.checksum = addToChecksum(this.checksum, calls.run(batch));
      this.isPending = false;
    }
    calls.finish();
    const [, , checksum, line, character] = report;
    const position = line < 0 ? [line, character] : buffer.GetModificationPosition();
    if (checksum !== this.checksum || position[0] !== line || position[1] !== character)
      throw wrongPrediction();
  }
}
