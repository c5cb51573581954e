import { isAmended } from '../../../buffer/batch/index.js';
import { SelectionSet } from '../../../buffer/index.js';
import type { PluginContext, TextBuffer } from '../../../buffer/index.js';
import type { Job } from '../options.js';
import { CURSOR_READERS, FAMILIES, REGEX_RUNNERS, TEXT_READERS } from './predictable.js';
import type { Ahead, LastSearch, Lease, PageText, Report } from './types.js';

/** When the fast path starts, and how far it reads ahead. Only tests change these. */
export const tuning = { callsBeforeMirror: 32, mostIdleLeases: 16, longestPage: 96 * 1024 };

/** While leases go unused, one reply in this many has one. */
const IDLE_PERIOD = 64;
/** Well short of the depth at which a command is refused. */
const DEEPEST = 400;
/** The mirror lies in the macro's own memory, and must stay small beside its limit. */
const PAGE_UNITS_PER_MB = 2048;
const UNCOPIED_UNITS_PER_MB = 100_000;
const LONGEST_PATTERN = 256;

type Host = TextBuffer & { GetCursorWrap(): boolean; GetLastSearch(): LastSearch | undefined };

/** The part of a lease that depends on how the buffer is set up, and is slow to work out. */
interface Terms {
  readonly names: string;
  readonly seesCursor: boolean;
  readonly seesWrap: boolean;
  readonly seesSearch: boolean;
}

/** The host's side of the mirror: what it may know, and which calls it may predict. */
export class Leases {
  private calls: number = 0;
  /** The units of all pages so far. */
  private paged: number = 0;
  private idle: number = 0;
  /** The calls that the last lease allowed, as it gave them and as a list. */
  private joinedNames: string | undefined;
  names: readonly string[] = [];
  /** The terms of the last reply's lease, if it had one. */
  private terms: Terms | undefined;

  constructor(
    private readonly buffer: TextBuffer,
    private readonly context: PluginContext,
    private readonly job: Job,
    /** Whether the macro may call a name. The mirror is told nothing that the macro could not ask for. */
    private readonly mayCall: (name: string) => boolean,
    private readonly mayRunRegexes: boolean,
  ) {}

  /** The lease that goes with a reply, if there is to be one. `called` is the function that gave the reply. */
  next(report: Report | undefined, textChanged: boolean, called: string | undefined): Lease | undefined {
    // A loop that only fetches its next page has changed nothing that the terms depend on.
    const onlyRead = !this.job.isAsync && called !== undefined && TEXT_READERS.includes(called);
    const last = onlyRead ? this.terms : undefined;
    this.terms = undefined;
    if (this.calls++ < tuning.callsBeforeMirror) return undefined;
    this.idle = report?.[1] ? 0 : this.idle + 1;
    // The first lease of a run brings a page, and the second shows whether that helps.
    if (this.idle > tuning.mostIdleLeases && this.idle % IDLE_PERIOD > 2) return undefined;
    const buffer = this.buffer as Host;
    const set = SelectionSet.focused(buffer);
    const terms = last ?? this.newTerms(set);
    if (!terms) return undefined;
    const { names, seesCursor, seesWrap, seesSearch } = terms;
    const isNew = names !== this.joinedNames;
    try {
      const page = report && this.page(report[5], report[6]);
      const lease: Lease = [
        isNew ? names : undefined,
        textChanged,
        seesCursor
          ? [
              buffer.GetModificationPosition(),
              buffer.GetSelectionAnchor(),
              buffer.GetSelectionHead(),
              set.goalColumn,
            ]
          : undefined,
        page,
        report?.[7] ? buffer.GetNumberOfLines() : undefined,
        seesWrap && buffer.GetCursorWrap(),
        seesSearch ? short(buffer.GetLastSearch()) : undefined,
        this.mustCopy,
      ];
      if (isNew) this.names = names.split(' ');
      this.joinedNames = names;
      this.terms = terms;
      return lease;
    } catch {
      // A file that cannot be read further on must fail only the call that needs that part.
      return undefined;
    }
  }

  /**
   * Whether pages are sent before the macro needs them. The pipe may be too small for a page, and the host then
   * waits until the macro reads it. `DoAsync` must never wait like that, since the macro may be in an endless loop.
   */
  get readsAhead(): boolean {
    return !this.job.isAsync;
  }

  /** The page that the mirror asks for before it needs it. It gets none unless its lease still holds. */
  ahead(report: Report | undefined): Ahead {
    const holds = this.readsAhead && this.terms && TEXT_READERS.every(this.isPlain);
    try {
      return [holds && report ? this.page(report[5], Math.abs(report[6])) : undefined, this.mustCopy];
    } catch {
      return [undefined, this.mustCopy];
    }
  }

  private get mustCopy(): boolean {
    return this.paged > this.job.memoryMb * UNCOPIED_UNITS_PER_MB;
  }

  private readonly isPlain = (name: string): boolean => !this.context.isOverridden(name);

  private readonly mayRead = (name: string): boolean => this.isPlain(name) && this.mayCall(name);

  private newTerms(set: SelectionSet): Terms | undefined {
    if (!TEXT_READERS.every(this.isPlain) || !this.mayCall('GetLineText')) return undefined;
    const seesCursor = !set.hasSecondary && CURSOR_READERS.every(this.mayRead);
    return {
      names: this.predictable(seesCursor),
      seesCursor,
      seesWrap: this.isPlain('GetCursorWrap'),
      seesSearch: this.mayRead('GetLastSearch'),
    };
  }

  private predictable(seesCursor: boolean): string {
    const { buffer, context } = this;
    // There is no budget while a listener looks at a change, and no command may start then.
    const mayCommand = context.budget !== undefined && context.depth < DEEPEST && !isAmended(buffer);
    const mayEdit = mayCommand && !buffer.IsReadOnly() && !buffer.hooks.beforeChange.isUsed();
    let all = '';
    for (const { names, uses, changes, needsCursor } of FAMILIES) {
      if (
        (needsCursor && !seesCursor) ||
        !(changes === 'text' ? mayEdit : changes === 'nothing' || mayCommand)
      )
        continue;
      if (!uses.every(this.isPlain)) continue;
      for (const name of names) {
        if (this.mayRead(name) && (this.mayRunRegexes || !REGEX_RUNNERS.includes(name))) all += ` ${name}`;
      }
    }
    return all;
  }

  private page(line: number, wanted: number): PageText | undefined {
    const { buffer } = this;
    const length = Math.min(
      Math.abs(wanted),
      tuning.longestPage,
      Math.floor(this.job.memoryMb * PAGE_UNITS_PER_MB),
    );
    if (length === 0 || !buffer.HasLine(line)) return undefined;
    const start = buffer.GetOffset(line, 0);
    // Going back, it still reads a little ahead, to take in the line itself.
    const from = wanted < 0 ? Math.max(0, start - length) : start;
    const limit = start + (wanted < 0 ? Math.ceil(length / 4) : length);
    const to = buffer.ClampOffset(limit);
    const endsBuffer = to < limit;
    // Only whole lines are sent. Finding them by position spares a copy of the text.
    const first = from === start ? line : from === 0 ? 0 : buffer.GetPosition(from)[0] + 1;
    const [reached] = buffer.GetPosition(to);
    const count = reached - first + (endsBuffer ? 1 : 0);
    if (count <= 0) return undefined;
    const end = endsBuffer ? to : buffer.GetOffset(reached, 0) - 1;
    const text = buffer.GetText(first === line ? start : buffer.GetOffset(first, 0), end);
    if (!(text as string & { isWellFormed(): boolean }).isWellFormed()) return undefined;
    this.paged += text.length;
    return [first, count, text, endsBuffer];
  }
}

function short(search: LastSearch | undefined): LastSearch | undefined {
  const pattern = search?.pattern as string | RegExp | undefined;
  const source = typeof pattern === 'string' ? pattern : pattern?.source;
  const crosses = typeof pattern === 'string' || pattern instanceof RegExp;
  return crosses && (source as string).length <= LONGEST_PATTERN ? search : undefined;
}
