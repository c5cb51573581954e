import { setLines } from '../../../buffer/batch/index.js';
import type { TextBuffer } from '../../../buffer/index.js';
import type { Boundary } from '../boundary.js';
import type { Gate } from '../gate.js';
import type { Meter } from '../meter.js';
import type { BatchReader } from './batch.js';

type Members = Record<string, (...args: unknown[]) => unknown>;

/** Calls of `SetLineText` are run together if there are this many, each at most so many lines below the last. */
const SHORTEST_RUN = 16;
const WIDEST_STEP = 8;

/** Runs the calls of one batch. Each is checked and counted as it would be by itself. */
export class KeptCalls {
  /** The names that have been let through, by index. */
  private readonly admitted: (string | undefined)[] = [];
  /** The calls of `SetLineText` that wait to be run together. */
  private lines: number[] = [];
  private texts: string[] = [];
  private weights: number[] = [];

  constructor(
    private readonly buffer: TextBuffer,
    private readonly gate: Gate,
    private readonly boundary: Boundary,
    private readonly meter: Meter,
    /** The names in the macro's last lease. They are all quick, which the meter counts on. */
    private readonly leased: readonly string[],
  ) {}

  /** Runs the call that has just been read, and returns its result. Call `finish` after the last. */
  run({ index, args, request }: BatchReader): unknown {
    if (request !== undefined) return this.runInFull(request);
    const name = (this.admitted[index] ??= this.admit(index));
    const weight = this.boundary.weighPlainCall(index, args);
    const line = args[0];
    const text = args[1];
    const { lines } = this;
    if (name === 'SetLineText' && args.length === 2 && typeof line === 'number' && typeof text === 'string') {
      const step = lines.length > 0 ? line - lines[lines.length - 1] : 1;
      if (step <= 0 || step > WIDEST_STEP) this.finish();
      this.lines.push(line);
      this.texts.push(text);
      this.weights.push(weight);
      return undefined;
    }
    if (lines.length > 0) this.finish();
    return this.call(name, args, weight);
  }

  /** Runs the calls that wait. */
  finish(): void {
    const { lines, texts, weights, meter } = this;
    this.lines = [];
    this.texts = [];
    this.weights = [];
    if (lines.length >= SHORTEST_RUN && setLines(this.buffer, lines, texts))
      meter.spend(weights.reduce((sum, weight) => sum + weight));
    else
      for (let at = 0; at < lines.length; at++) this.call('SetLineText', [lines[at], texts[at]], weights[at]);
  }

  private runInFull(request: string): unknown {
    this.finish();
    const parts = this.boundary.decode(request, 'data');
    if (!Array.isArray(parts)) return this.boundary.refuse('A damaged request');
    return this.call(this.admit(parts[0]), parts.slice(1), this.boundary.weight);
  }

  private admit(index: unknown): string {
    const name = Number.isInteger(index) ? this.gate.names[index as number] : '';
    return this.leased.includes(name)
      ? this.gate.admit(name).name
      : this.boundary.refuse('A damaged request');
  }

  private call(name: string, args: unknown[], weight: number): unknown {
    const { meter } = this;
    const least = meter.held + weight;
    const result = (this.buffer as unknown as Members)[name](...args);
    if (least > meter.held) meter.held = least;
    return result;
  }
}
