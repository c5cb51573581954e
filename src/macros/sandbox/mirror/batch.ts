// The calls that the mirror has answered and the host has yet to run. A batch is two strings: codes and texts.
// Each code is a number, written seven bits to a character with the lowest bits first.
//
//   a call        the index of its name, then the number of its arguments, then each argument
//   an argument   twice a whole number; or twice a string's length plus one, with the string among the texts
//
// A call with any other argument has IN_FULL as its number of arguments, and then one string: its whole request.

export const IN_FULL: number = 7;
const LARGEST_CODE = 2 ** 30 - 1;

/** Gathers calls in the sandbox. */
export interface BatchWriter {
  /** Returns whether the batch is now full. */
  add(index: number, args: unknown[]): boolean;
  /** Returns the batch, and starts an empty one. */
  take(): [codes: string, texts: string];
}

/** Self-contained: see `scriptOf`. */
export function createBatchWriter(
  requestOf: (index: number, args: unknown[]) => string,
  inFull: number,
): BatchWriter {
  /**
   * Short enough that the host starts on a page's calls while the macro is still making them. Shorter batches
   * would wake the other process more often, which is slow on a busy machine.
   */
  const MOST_TEXT = 60 * 1024;
  const MOST_CODES = 12 * 1024;
  const LONGEST_CALL = 32;
  const LARGEST_NUMBER = 2 ** 29 - 1;
  const codes = new Uint8Array(MOST_CODES + LONGEST_CALL);
  let length = 0;
  let texts = '';

  function put(code: number): void {
    for (; code > 127; code >>>= 7) codes[length++] = code | 128;
    codes[length++] = code;
  }

  /** Says false, and has added nothing, if an argument is neither a string nor a small whole number. */
  function addPlain(index: number, args: unknown[]): boolean {
    const start = length;
    let added = '';
    put(index);
    codes[length++] = args.length;
    for (let at = 0; at < args.length; at++) {
      const value = args[at];
      if (typeof value === 'string') {
        put(2 * value.length + 1);
        added += value;
      } else if (typeof value === 'number' && Object.is(value, value & LARGEST_NUMBER)) put(2 * value);
      else {
        length = start;
        return false;
      }
    }
    texts += added;
    return true;
  }

  function addInFull(index: number, args: unknown[]): void {
    const request = requestOf(index, args);
    put(index);
    put(inFull);
    put(2 * request.length + 1);
    texts += request;
  }

  return {
    add(index, args) {
      if (!addPlain(index, args)) addInFull(index, args);
      return length >= MOST_CODES || texts.length >= MOST_TEXT;
    },

    take() {
      const batch: [string, string] = [
        String.fromCharCode.apply(null, codes.subarray(0, length) as unknown as number[]),
        texts,
      ];
      length = 0;
      texts = '';
      return batch;
    },
  };
}

/** Takes a batch apart in the host. A macro can send any text at all, so this trusts none of it. */
export class BatchReader {
  /** The call that `next` has read: the index of its name and its arguments, or else its whole request. */
  index: number = 0;
  args: unknown[] = [];
  request: string | undefined = undefined;
  private textAt: number;

  constructor(
    private readonly message: string,
    private codeAt: number,
    private readonly codesEnd: number,
    private readonly textsEnd: number,
  ) {
    this.textAt = codesEnd;
  }

  /** Reads a call, and says whether it was whole. */
  next(): boolean {
    this.index = this.code();
    const count = this.code();
    if (count > IN_FULL) return false;
    if (count === IN_FULL) this.request = String(this.argument());
    else {
      const args = new Array<unknown>(count);
      for (let at = 0; at < count; at++) args[at] = this.argument();
      this.args = args;
      this.request = undefined;
    }
    return this.codeAt <= this.codesEnd && this.textAt <= this.textsEnd;
  }

  private code(): number {
    let code = 0;
    for (let shift = 0, unit = 128; unit > 127 && shift <= 28; shift += 7) {
      unit = this.message.charCodeAt(this.codeAt++);
      code |= (unit & 127) << shift;
    }
    return code & LARGEST_CODE;
  }

  private argument(): number | string {
    const code = this.code();
    return code & 1 ? this.message.slice(this.textAt, (this.textAt += code >> 1)) : code >> 1;
  }
}
