import { scriptOf } from '../source.js';
import { predictEditing } from './editing.js';
import { createModel } from './model.js';
import { predictMoving } from './moving.js';
import { createPages } from './pages.js';
import { matcherOf } from './patterns.js';
import { predictReading } from './reading.js';
import { predictSearching } from './searching.js';
import { addToChecksum } from './types.js';
import type { Lease, Prediction, Report, Unsure } from './types.js';

/** The mirror, as the code around a macro uses it. */
export interface Mirror {
  readonly UNSURE: Unsure;
  /** The result of a call, by the index of its name, or `UNSURE` if the host must be asked. */
  predict(index: number, args: unknown[]): unknown;
  /** A request with the report and the kept calls before it. */
  wrap(request: string): string;
  /** Takes in what came with a reply. Without a lease, it forgets all. */
  renew(lease: Lease | undefined): void;
  /** Has the host run the calls that are kept. */
  flush(): void;
}

export type CreateMirror = (
  names: readonly string[],
  requestOf: (index: number, args: unknown[]) => string,
  post: (batch: string) => unknown,
) => Mirror;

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
): CreateMirror {
  /** Short enough that the host starts on a page's calls while the macro is still making them. */
  const LONGEST_BATCH = 16 * 1024;

  return (names, requestOf, post) => {
    const pages = makePages();
    const model = makeModel(pages);
    const { UNSURE } = model;
    const queries = reading(model);
    const predictions = { ...queries, ...editing(model), ...moving(model), ...searching(model, compile) };
    const isKept = names.map((name) => !Object.hasOwn(queries, name));
    let table: (Prediction | undefined)[] = [];
    let isLeased = false;
    let batch = '';
    let kept = 0;
    let answered = 0;
    let checksum = 0;

    function takeBatch(letter: string): string {
      const [line, character] = model.cursor?.position ?? [-1, -1];
      const { line: wantedLine, length } = pages.wanted;
      const report: Report = [
        kept,
        answered,
        checksum,
        line,
        character,
        wantedLine,
        length,
        Number(model.wantsLineCount),
      ];
      const message = `${letter}${report.join()};${batch}`;
      batch = '';
      kept = checksum = 0;
      return message;
    }

    const flush = (): void => void (kept > 0 && post(takeBatch('D')));

    return {
      UNSURE,
      flush,

      predict(index, args) {
        const prediction = isLeased ? table[index] : undefined;
        pages.wanted.length = 0;
        if (!prediction || args.length > prediction.length) return UNSURE;
        // None takes more than four, and a spread would cost more than most of them do.
        const result = (prediction as (...four: unknown[]) => unknown)(args[0], args[1], args[2], args[3]);
        if (result === UNSURE) return result;
        answered++;
        if (!isKept[index]) return result;
        const request = requestOf(index, args);
        batch += `${request.length};${request}`;
        kept++;
        checksum = add(checksum, result);
        if (batch.length > LONGEST_BATCH) flush();
        return result;
      },

      wrap(request) {
        const message = takeBatch('d') + request;
        answered = pages.wanted.length = 0;
        return message;
      },

      renew(lease) {
        isLeased = lease !== undefined;
        if (!lease) return pages.clear();
        const [allowed, textChanged, cursor, page, lineCount, cursorWrap, lastSearch, mustCopy] = lease;
        if (allowed !== undefined) {
          model.names = allowed.split(' ');
          table = names.map((name) => (model.names.includes(name) ? predictions[name] : undefined));
        }
        if (textChanged) pages.clear();
        if (page) pages.add(page);
        pages.lineCount = lineCount ?? pages.lineCount;
        model.cursor = cursor && {
          position: cursor[0],
          selection: cursor[1] && cursor[2] && [cursor[1], cursor[2]],
          goalColumn: cursor[3],
        };
        model.cursorWrap = cursorWrap;
        model.mustCopy = mustCopy;
        model.lastSearch = lastSearch;
        model.editedSinceSearch = false;
      },
    };
  };
}

let script: string | undefined;

/** The mirror's code. It is sent only to a macro that has use for it, so a small one does not pay to load it. */
export function mirrorScript(): string {
  return (script ??= scriptOf(
    mirrorMain,
    createPages,
    createModel,
    predictReading,
    predictEditing,
    predictMoving,
    predictSearching,
    matcherOf,
    addToChecksum,
  ));
}
