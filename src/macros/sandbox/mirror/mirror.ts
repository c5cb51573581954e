import { scriptOf } from '../source.js';
import { createBatchWriter, IN_FULL } from './batch.js';
import { predictEditing } from './editing.js';
import { tuning } from './leases.js';
import { createModel } from './model.js';
import { predictMoving } from './moving.js';
import { createPages } from './pages.js';
import { matcherOf } from './patterns.js';
import { predictReading } from './reading.js';
import { predictSearching } from './searching.js';
import { addToChecksum } from './types.js';
import type { Ahead, Lease, PageText, Report, Unsure } from './types.js';

/** The mirror, as the code around a macro uses it. */
export interface Mirror {
  readonly UNSURE: Unsure;
  /** The result of a call, by the index of its name, or `UNSURE` if the host must be asked. */
  predict(index: number, args: unknown[]): unknown;
  /** The same for `GetLineText` of a given line, the commonest call. It gives nothing where `predict` must be asked. */
  lineText(line: number): string | undefined;
  /** A request with the report and the kept calls before it. */
  wrap(request: string): string;
  /** Takes in what came with a reply. Without a lease, it forgets all. */
  renew(lease: Lease | undefined): void;
  /** Has the host run the calls that are kept. */
  flush(): void;
}

/** Wraps a rare and long path, so that V8 keeps it out of the optimised code of a macro's loop. */
export type NeverInlined = <Work extends object>(work: Work) => Work;

export type CreateMirror = (
  names: readonly string[],
  requestOf: (index: number, args: unknown[]) => string,
  post: (batch: string) => string,
  decode: (text: string, from: number) => unknown,
  neverInlined: NeverInlined,
) => Mirror;

interface Entry {
  readonly run: (...four: unknown[]) => unknown;
  readonly arity: number;
  /** Whether the host must run it too. */
  readonly isKept: boolean;
}

/** Self-contained: see `scriptOf`. */
function mirrorMain(
  makePages: typeof createPages,
  makeModel: typeof createModel,
  reading: typeof predictReading,
  editing: typeof predictEditing,
  moving: typeof predictMoving,
  searching: typeof predictSearching,
  compile: typeof matcherOf,
  add: typeof addToChecksum,
  makeBatch: typeof createBatchWriter,
  inFull: number,
  longestPage: number,
  readsAhead: boolean,
): CreateMirror {
  return (names, requestOf, post, decode, neverInlined) => {
    const pages = makePages();
    const model = makeModel(pages);
    const { UNSURE } = model;
    const queries = reading(model);
    const predictions = { ...queries, ...editing(model), ...moving(model), ...searching(model, compile) };
    const batch = makeBatch(requestOf, inFull);
    const { wanted } = pages;
    const entries = names.map((name): Entry | undefined =>
      Object.hasOwn(predictions, name)
        ? {
            run: predictions[name] as Entry['run'],
            arity: predictions[name].length,
            isKept: !Object.hasOwn(queries, name),
          }
        : undefined,
    );
    const NONE = entries.map(() => undefined);
    let allowed: (Entry | undefined)[] = NONE;
    /** The calls that may be predicted now, by index. */
    let table = allowed;
    let mayReadLines = false;
    /** The reply to the last read ahead, or "" while the process holds it. */
    let ahead = '';
    /** Whether the last request asked for the longest page, going forward. */
    let readsOn = false;
    let kept = 0;
    let answered = 0;
    let checksum = 0;

    function takeBatch(letter: string): string {
      const [line, character] = model.cursor?.position ?? [-1, -1];
      const [codes, texts] = batch.take();
      const report: Report = [
        kept,
        answered,
        checksum,
        line,
        character,
        wanted.line,
        wanted.length,
        Number(model.wantsLineCount),
        codes.length,
        texts.length,
      ];
      const message = `${letter}${report.join()};${codes}${texts}`;
      kept = checksum = 0;
      return message;
    }

    const flush = neverInlined((): void => void (kept > 0 && post(takeBatch('D'))));

    /** Takes in a page. If it shows a macro that reads on and on, the host prepares the next one meanwhile. */
    function addPage(page: PageText, wantsMore: boolean): void {
      pages.add(page);
      if (!wantsMore || page[3]) return;
      pages.coming = wanted.line = page[0] + page[1];
      wanted.length = longestPage;
      ahead = post(takeBatch('P'));
      wanted.length = 0;
    }

    /** Says whether the page that a prediction missed was on its way, and is here now. */
    const collect = neverInlined((): boolean => {
      const { coming } = pages;
      if (coming < 0 || wanted.length <= 0 || wanted.line < coming) return false;
      pages.coming = -1;
      const [page, mustCopy] = decode(ahead || post('W'), 1) as Ahead;
      ahead = '';
      setMustCopy(mustCopy);
      if (page) addPage([coming, page[1], page[2], page[3]], wanted.line < coming + page[1]);
      return page !== undefined;
    });

    function setMustCopy(mustCopy: boolean): void {
      model.mustCopy = mustCopy;
      mayReadLines = !mustCopy && model.names.includes('GetLineText');
    }

    return {
      UNSURE,
      flush,

      predict(index, args) {
        const entry = table[index];
        wanted.length = 0;
        if (!entry || args.length > entry.arity) return UNSURE;
        // None takes more than four, and a spread would cost more than most of them do.
        let result = entry.run(args[0], args[1], args[2], args[3]);
        if (result === UNSURE && collect()) result = entry.run(args[0], args[1], args[2], args[3]);
        if (result === UNSURE) return result;
        answered++;
        if (!entry.isKept) return result;
        const isFull = batch.add(index, args);
        kept++;
        checksum = add(checksum, result);
        if (isFull) flush();
        return result;
      },

      lineText(line) {
        const text = mayReadLines ? pages.atHand(line) : undefined;
        if (text !== undefined) answered++;
        return text;
      },

      wrap(request) {
        const message = takeBatch('d') + request;
        readsOn = readsAhead && wanted.length >= longestPage;
        pages.coming = -1;
        answered = wanted.length = 0;
        return message;
      },

      renew(lease) {
        table = NONE;
        mayReadLines = false;
        if (!lease) return pages.clear();
        const [newNames, textChanged, cursor, page, lineCount, cursorWrap, lastSearch, mustCopy] = lease;
        if (newNames !== undefined) {
          model.names = newNames.split(' ');
          allowed = entries.map((entry, at) =>
            entry && model.names.includes(names[at]) ? entry : undefined,
          );
        }
        table = allowed;
        setMustCopy(mustCopy);
        if (textChanged) pages.clear();
        pages.lineCount = lineCount ?? pages.lineCount;
        model.cursor = cursor && {
          position: cursor[0],
          selection: cursor[1] && cursor[2] && [cursor[1], cursor[2]],
          goalColumn: cursor[3],
        };
        model.cursorWrap = cursorWrap;
        model.lastSearch = lastSearch;
        model.editedSinceSearch = false;
        if (page) addPage(page, readsOn);
      },
    };
  };
}

/** The mirror's code. It is sent only to a macro that has use for it, so a small one does not pay to load it. */
export function mirrorScript(readsAhead: boolean): string {
  return scriptOf(
    mirrorMain,
    createPages,
    createModel,
    predictReading,
    predictEditing,
    predictMoving,
    predictSearching,
    matcherOf,
    addToChecksum,
    createBatchWriter,
    IN_FULL,
    tuning.longestPage,
    readsAhead,
  );
}
