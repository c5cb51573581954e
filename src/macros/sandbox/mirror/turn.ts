import { VipbufError } from '../../../buffer/index.js';
import type { TextBuffer } from '../../../buffer/index.js';
import { addToChecksum } from './types.js';
import type { Report } from './types.js';

const REPORT = /^[dD]((?:-?\d{1,16},){7}\d);/;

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
  private at: number = 0;
  private left: number = 0;
  private checksum: number = 0;

  constructor(private readonly message: string) {
    const head = message[0] === 'd' || this.isBatch ? REPORT.exec(message) : null;
    if (!head) return;
    this.report = head[1].split(',').map(Number) as Report;
    this.at = head[0].length;
    this.left = this.report[0];
  }

  /** Whether it only hands over calls, and the macro does not read the reply. */
  get isBatch(): boolean {
    return this.message[0] === 'D';
  }

  /** What follows the kept calls, once they have run. */
  get request(): string {
    return this.isBatch ? '' : this.message.slice(this.at);
  }

  /** Runs the kept calls that have not run yet, and checks that they did what the mirror said. */
  runKept(run: (request: string) => unknown, buffer: TextBuffer): void {
    const { message, report } = this;
    if (!report || this.left <= 0) return;
    for (; this.left > 0; this.left--) {
      const from = message.indexOf(';', this.at) + 1;
      const to = from + Number(message.slice(this.at, from - 1));
      if (!(from > this.at && to > from && to <= message.length)) throw wrongPrediction();
      this.checksum = addToChecksum(this.checksum, run(message.slice(from, to)));
      this.at = to;
    }
    const [, , checksum, line, character] = report;
    const position = line < 0 ? [line, character] : buffer.GetModificationPosition();
    if (checksum !== this.checksum || position[0] !== line || position[1] !== character)
      throw wrongPrediction();
  }
}
