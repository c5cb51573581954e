import type { ChangeSet } from '../../buffer/index.js';
import type { LspText } from './lsp-text.js';

/** How many versions a server may be behind, and still have its diagnostics placed. */
export const MAX_VERSIONS_BEHIND = 200;

/** The last versions of the text that one server was told of. */
export class Versions {
  latest: number = 0;
  private readonly steps: { readonly before: LspText; readonly changes: ChangeSet }[] = [];

  add(before: LspText, changes: ChangeSet): void {
    this.latest++;
    if (this.steps.push({ before, changes }) > MAX_VERSIONS_BEHIND) this.steps.shift();
  }

  /** An earlier version's text and the changes since, if they are still kept. */
  since(version: number): { text: LspText; changes: ChangeSet } | undefined {
    if (this.latest - version > this.steps.length) return undefined;
    const steps = this.steps.slice(version - this.latest);
    return {
      text: steps[0].before,
      changes: steps.map(({ changes }) => changes).reduce((a, b) => a.compose(b)),
    };
  }
}
