import { ChangeSet, check, definePlugin, standard, VipbufError } from '../../buffer/index.js';
import type { PluginContext, Position, RangeHandle, TextBuffer } from '../../buffer/index.js';
import { replaceEach } from '../../kit/index.js';
import { LspText } from './lsp-text.js';
import type {
  ContentChange,
  Diagnostic,
  DiagnosticsOptions,
  LspPosition,
  LspRange,
  TextEdit,
} from './types.js';
import { Versions } from './versions.js';

export type { LspPosition, LspRange, TextEdit };

const SEVERITIES = ['error', 'warning', 'information', 'hint'];

interface LspLocal {
  /** The text as it was at `version`, kept so that the search for CRs is not repeated. */
  text: LspText | undefined;
  version: number;
  /** The versions that each running watcher has sent, by the function that stops it. */
  watchers?: Map<() => void, Versions>;
}

function lspTextOf({ local, textVersion }: PluginContext<object, LspLocal>, buffer: TextBuffer): LspText {
  if (!local.text || local.version !== textVersion) local.text = new LspText(buffer.Snapshot());
  local.version = textVersion;
  return local.text;
}

/** Beyond any text, and still safe to add an offset to. Servers say "the end" with numbers as big as they like. */
const FAR = 2 ** 50;

function checkPosition(position: LspPosition | undefined, name: string): LspPosition {
  const { line, character } = check.options(position, name);
  const near = (value: unknown): unknown => (typeof value === 'number' ? Math.min(value, FAR) : value);
  return {
    line: check.index(near(line), `The line of ${name}`),
    character: check.index(near(character), `The character of ${name}`),
  };
}

function endsOf(range: LspRange | undefined, name: string): LspPosition[] {
  const { start, end } = check.options(range, name);
  return [checkPosition(start, 'range.start'), checkPosition(end, 'range.end')].sort(inOrder);
}

function versionsOf({ watchers }: LspLocal, watcher: (() => void) | undefined): Versions {
  const only = watchers?.size === 1 ? [...watchers.values()][0] : undefined;
  const versions = watcher === undefined ? only : watchers?.get(watcher);
  if (versions) return versions;
  throw new VipbufError(
    'INVALID_ARGUMENT',
    `It is not clear which watcher "version" comes from, because ${watchers?.size ?? 0} are running. Pass what WatchContentChanges returned as "watcher".`,
  );
}

/** Keeps a language server's copy of the text up to date, and applies the edits that it sends. */
export const lsp = definePlugin({
  name: 'lsp',
  local: (): LspLocal => ({ text: undefined, version: -1 }),
  commands: {
    /**
     * Applies LSP `TextEdit`s as one undo step, and changes only the text that differs. A position past the
     * end of a line or of the text means that end. CRLF becomes a line break. Overlapping edits are refused.
     */
    ApplyTextEdits(buffer, edits: readonly TextEdit[]): void {
      if (!Array.isArray(edits)) check.fail('The edits', 'an array', edits);
      const text = lspTextOf(this, buffer);
      const changes = Array.from(edits, (edit: TextEdit) => {
        this.budget?.spend(0);
        const { range, newText } = check.options(edit, 'Each edit');
        const [first, last] = endsOf(range, "An edit's range");
        const insert = replaceEach(check.string(newText, 'newText'), /\r\n/g, '\n', this.budget);
        return { first, from: text.offsetOf(first), to: text.offsetOf(last), insert };
      });
      changes.sort((a, b) => inOrder(a.first, b.first) || a.to - b.to);
      if (changes.every(({ from, to, insert }) => to - from <= 1 || insert === ''))
        return buffer.ApplyChanges(changes);
      ChangeSet.of(changes); // refuses overlaps
      // From the last to the first, so that the offsets hold.
      for (const { from, to, insert } of changes.reverse()) {
        if (from === to || insert === '') buffer.Replace(from, to, insert);
        else standard(buffer).UpdateText(insert, from, to);
      }
    },
  },
  queries: {
    /**
     * Converts a position to an LSP position. The default is the cursor's. LSP ends a line at a lone CR too,
     * so the text before the position is scanned once for CRs.
     */
    GetLspPosition(buffer, line?: number, character: number = 0): LspPosition {
      const position: Position = line === undefined ? buffer.GetModificationPosition() : [line, character];
      return lspTextOf(this, buffer).positionOf(buffer.GetOffset(...position));
    },

    /** Converts an LSP position to `[line, character]`. A position outside the text is clamped to it. */
    GetPositionFromLsp(buffer, position: LspPosition): Position {
      return buffer.GetPosition(lspTextOf(this, buffer).offsetOf(checkPosition(position, 'the position')));
    },
  },
  methods: {
    /**
     * Replaces the layer `'diagnostics'` with one range for each LSP `Diagnostic`, and returns the ranges.
     * This adds no undo step, and macros do not record it. If `version` is too old, it changes nothing and
     * returns `undefined`.
     */
    SetDiagnostics(
      buffer,
      list: readonly Diagnostic[],
      options?: DiagnosticsOptions,
    ): RangeHandle[] | undefined {
      if (!Array.isArray(list)) check.fail('The diagnostics', 'an array', list);
      const {
        layer = 'diagnostics',
        version,
        watcher,
      } = check.options(options, 'The options', ['layer', 'version', 'watcher']);
      let past: ReturnType<Versions['since']>;
      if (version !== undefined && version !== null) {
        const versions = versionsOf(this.local, watcher);
        if (check.index(version, '"version"') > versions.latest)
          check.fail('"version"', `one that was sent, at most ${versions.latest}`, version);
        if (version < versions.latest && !(past = versions.since(version))) return undefined;
      }
      const text = past?.text ?? lspTextOf(this, buffer);
      const ranges = Array.from(list, (data: Diagnostic) => {
        const { range, severity } = check.options(data, 'Each diagnostic');
        const [start, end] = endsOf(range, "A diagnostic's range").map((each) => text.offsetOf(each));
        const to = buffer.ClampOffset(past?.changes.mapOffset(end) ?? end);
        const from = Math.min(to, past?.changes.mapOffset(start, 'right') ?? start);
        return { from, to, style: SEVERITIES[(severity ?? 1) - 1] ?? SEVERITIES[0], data };
      });
      return standard(buffer).SetRanges(layer, ranges);
    },

    /**
     * Reports each change of the text in the form that `textDocument/didChange` takes. `listener` gets the
     * `contentChanges`, and a version that counts from 1. It runs before the `afterChange` listeners, and
     * cannot edit. Returns a function that stops watching.
     */
    WatchContentChanges(
      buffer,
      listener: (contentChanges: ContentChange[], version: number) => void,
    ): () => void {
      check.callback(listener, 'The listener');
      if (this.inTransaction) {
        throw new VipbufError(
          'INVALID_STATE',
          'WatchContentChanges cannot be called inside a command or an undo group. Call it before or after.',
        );
      }
      let text = new LspText(buffer.Snapshot());
      const versions = new Versions();
      const stopObserving = this.observe((event) => {
        versions.add(text.copy(), event.changeSet);
        const after = buffer.Snapshot();
        let changes: ContentChange[];
        try {
          changes = text.advance(event, after);
        } catch (error) {
          text = new LspText(after);
          throw error;
        } finally {
          Object.assign(this.local, { text, version: this.textVersion });
        }
        listener(changes, versions.latest);
      });
      const stop = (): void => {
        stopObserving();
        this.local.watchers?.delete(stop);
      };
      (this.local.watchers ??= new Map()).set(stop, versions);
      return stop;
    },
  },
});

function inOrder(a: LspPosition, b: LspPosition): number {
  return a.line - b.line || a.character - b.character;
}
