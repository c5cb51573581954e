import { ChangeSet, check, definePlugin, SelectionSet, standard, VipbufError } from '../../buffer/index.js';
import type { BufferWith } from '../../buffer/index.js';
import { replaceEach } from '../../kit/index.js';
import { lsp } from '../lsp/index.js';
import { snippets } from '../snippets/index.js';
import { offsetOf, planOf } from './plan.js';
import type { Plan } from './plan.js';
import type { CompletionItem, CompletionOptions } from './types.js';

type Host = BufferWith<[typeof lsp, typeof snippets]>;

interface Site {
  readonly from: number;
  readonly to: number;
}

/** What each other cursor replaces: its selection, or else the same text as the primary one if it has that too. */
function otherSites(buffer: Host, cursor: number, { from, to }: Site): Site[] {
  const set = SelectionSet.focused(buffer);
  if (!set.hasSecondary || cursor < from || cursor > to) return [];
  const [before, after] = [buffer.GetText(from, cursor), buffer.GetText(cursor, to)];
  const sites: Site[] = [];
  for (const { anchor, head } of set.get().toSpliced(set.primaryIndex, 1)) {
    const [start, end] = [Math.max(0, head - before.length), buffer.ClampOffset(head + after.length)];
    const site =
      anchor === head
        ? {
            from: buffer.GetText(start, head) === before ? start : head,
            to: buffer.GetText(head, end) === after ? end : head,
          }
        : { from: Math.min(anchor, head), to: Math.max(anchor, head) };
    if (!overlap(site, { from, to }) && site.from >= (sites.at(-1)?.to ?? 0)) sites.push(site);
  }
  return sites;
}

function overlap(a: Site, b: Site): boolean {
  return a.from < b.to && b.from < a.to;
}

/** Makes the additional edits, deletes what the text replaces, and leaves a cursor at each such place. */
function makeRoom(buffer: Host, cursor: number, plan: Plan): void {
  const additional = plan.additional.map(({ range, newText }) => ({
    from: offsetOf(buffer, range.start),
    to: offsetOf(buffer, range.end),
    insert: newText,
  }));
  if (additional.some((each) => overlap(each, plan))) {
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `One of additionalTextEdits overlaps the completion at offset ${plan.from}. Ask the server again.`,
    );
  }
  const others = otherSites(buffer, cursor, plan).filter(
    (site) => !additional.some((each) => overlap(each, site)),
  );
  // An import at the very place of the completion goes before it.
  const sites = [plan, ...others].map(({ from, to }) => {
    const shift = additional.reduce(
      (sum, each) => sum + (each.to <= from ? each.insert.length - (each.to - each.from) : 0),
      0,
    );
    return { from: from + shift, to: to + shift, insert: '' };
  });
  buffer.ApplyTextEdits(plan.additional);
  const deletions = ChangeSet.of(sites);
  buffer.ApplyChanges(deletions);
  buffer.SetSelections(sites.map(({ from }) => buffer.GetPosition(deletions.mapOffset(from))));
}

/** Applies the completions that a language server offers. */
export const completion = definePlugin({
  name: 'completion',
  requires: [lsp, snippets],
  traits: { ApplyCompletion: { fails: 'never', typing: false } },
  commands: {
    /**
     * Applies an LSP `CompletionItem`, including its additional edits. The cursor ends up after the new text,
     * or in a snippet's first field.
     */
    ApplyCompletion(buffer: Host, item: CompletionItem, options?: CompletionOptions): void {
      const given = check.options(options, 'The options', ['replace', 'position', 'defaults', 'around']);
      if (given.replace !== undefined) check.boolean(given.replace, '"replace"');
      const cursor = buffer.GetOffset(...buffer.GetModificationPosition());
      const planned = planOf(buffer, cursor, item, given, this.budget);
      const { text, isSnippet, indent, additional } = planned;
      const onOneLine = buffer.GetPosition(planned.from)[0] === buffer.GetPosition(planned.to)[0];
      if (onOneLine && planned.from <= cursor && cursor <= planned.to) {
        // A macro keeps the place relative to the cursor, so that it plays anywhere.
        const modes = { insertTextFormat: isSnippet ? 2 : 1, insertTextMode: indent ? 2 : 1 };
        const edits = additional.length > 0 && { additionalTextEdits: additional };
        this.recordAs(
          { label: text, ...modes, ...edits },
          { around: [cursor - planned.from, planned.to - cursor] },
        );
      }
      makeRoom(buffer, cursor, withSelection(buffer, cursor, planned));
      const template = isSnippet ? text : replaceEach(text, /[$\\]/g, ([sign]) => `\\${sign}`, this.budget);
      standard(buffer).InsertSnippet(template, { indent });
    },
  },
});

/** A completion at a selection, such as a snippet's placeholder, replaces that too, as typing does. */
function withSelection(buffer: Host, cursor: number, plan: Plan): Plan {
  const anchor = buffer.GetSelectionAnchor();
  const head = buffer.GetSelectionHead();
  if (!anchor || !head || buffer.GetOffset(...head) !== cursor || cursor < plan.from || cursor > plan.to)
    return plan;
  const offset = buffer.GetOffset(...anchor);
  return buffer.GetBlockType() === 'stream'
    ? { ...plan, from: Math.min(plan.from, offset), to: Math.max(plan.to, offset) }
    : plan;
}
