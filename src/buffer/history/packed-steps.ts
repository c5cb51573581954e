import type { Edit } from '../change/edit.js';
import type { Survivors } from '../ranges/lines.js';
import type { Content } from '../rope/node.js';
import type { SavedCursor } from '../selection/cursor.js';

const SLOTS_PER_STEP = 7;
const FIRST_PAGE = 4 * SLOTS_PER_STEP;
const BIGGEST_KEPT_PAGE = 64 * SLOTS_PER_STEP;
const BIGGEST_PAGE = 1024 * SLOTS_PER_STEP;

/**
 * The newest steps of a history, until something reads them. As a revision and an edit, a keystroke is two
 * objects that the garbage collector copies twice, which costs as much as the edit itself. Here it is seven
 * slots of an array.
 */
export class PackedSteps {
  count: number = 0;
  private full: unknown[][] = [];
  private page: unknown[] = [];
  private used: number = 0;

  /** The edit must have displaced no anchors. */
  add(edit: Edit, before: SavedCursor, after: SavedCursor, time: number): void {
    if (this.used === this.page.length) this.turnPage();
    const { page, used } = this;
    page[used] = edit.from;
    page[used + 1] = edit.removed;
    page[used + 2] = edit.inserted;
    page[used + 3] = edit.survivors;
    page[used + 4] = before;
    page[used + 5] = after;
    page[used + 6] = time;
    this.used = used + SLOTS_PER_STEP;
    this.count++;
  }

  /** Hands over the steps, oldest first, and forgets them. */
  drain(take: (edit: Edit, before: SavedCursor, after: SavedCursor, time: number) => void): void {
    const { full, page: last, used } = this;
    if (full.length > 0) this.full = [];
    this.count = this.used = 0;
    for (let index = 0; index <= full.length; index++) {
      const page = index < full.length ? full[index] : last;
      for (let at = 0, end = page === last ? used : page.length; at < end; at += SLOTS_PER_STEP) {
        const edit: Edit = {
          from: page[at] as number,
          removed: page[at + 1] as Content,
          inserted: page[at + 2] as Content,
          survivors: page[at + 3] as Survivors | undefined,
        };
        take(edit, page[at + 4] as SavedCursor, page[at + 5] as SavedCursor, page[at + 6] as number);
      }
    }
    // A host that reads the history every so often goes on using one small page.
    if (last.length > BIGGEST_KEPT_PAGE) this.page = [];
  }

  private turnPage(): void {
    const { page } = this;
    if (page.length > 0) this.full.push(page);
    const length = Math.min(Math.max(FIRST_PAGE, 2 * page.length), BIGGEST_PAGE);
    this.page = new Array<unknown>(length);
    this.used = 0;
  }
}
