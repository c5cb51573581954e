import { STDOUT, writeAll } from './terminal.js';

/** So much is gathered before a write, and so much can be made ready while another file has the output. */
const GATHERED_BYTES = 256 * 1024;

/** Standard output, with small pieces gathered into few writes. */
export class Output {
  private readonly gathered = Buffer.allocUnsafe(GATHERED_BYTES);
  private length: number = 0;

  /** `beforeWrite` may block until it is this output's turn. */
  constructor(private readonly beforeWrite?: () => void) {}

  readonly write = (bytes: Uint8Array): void => {
    if (this.length + bytes.length > GATHERED_BYTES) this.flush();
    if (bytes.length > GATHERED_BYTES) return this.send(bytes);
    this.gathered.set(bytes, this.length);
    this.length += bytes.length;
  };

  flush(): void {
    const bytes = this.gathered.subarray(0, this.length);
    this.length = 0;
    if (bytes.length > 0) this.send(bytes);
  }

  private send(bytes: Uint8Array): void {
    this.beforeWrite?.();
    writeAll(STDOUT, bytes);
  }
}
