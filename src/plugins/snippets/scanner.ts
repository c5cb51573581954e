import type { Budget } from '../../buffer/index.js';

/** About what one part of a parsed template takes, besides its text. */
const PART_BYTES = 64;
const UNITS_PER_TIME_CHECK = 8192;

/** Reads a template from left to right. */
export class Scanner {
  at: number = 0;

  constructor(
    private readonly source: string,
    private readonly budget: Budget | undefined,
  ) {}

  /** Passes `text` if it comes next, and says whether it did. */
  skip(text: string): boolean {
    const found = this.source.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }

  /** Passes and returns what a sticky regex matches next. */
  read(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const text = pattern.exec(this.source)?.[0];
    this.at += text?.length ?? 0;
    return text;
  }

  /** Reads up to one of `stops`. A backslash escapes those in `escapable`, and is text before any other. */
  readText(stops: string, escapable: string): string {
    const { source } = this;
    let text = '';
    let from = this.at;
    for (; this.at < source.length && !stops.includes(source[this.at]); this.at++) {
      if (this.at % UNITS_PER_TIME_CHECK === 0) this.budget?.spend(0);
      if (source[this.at] !== '\\' || !escapable.includes(source[this.at + 1] ?? ' ')) continue;
      text += source.slice(from, this.at);
      from = ++this.at;
      this.budget?.spend(0);
    }
    this.budget?.spend(PART_BYTES + text.length + this.at - from);
    return text + source.slice(from, this.at);
  }
}
