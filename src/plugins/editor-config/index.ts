import type { SyncBailHook } from 'tapable';
import { check, definePlugin, standard } from '../../buffer/index.js';
import type { BufferWith, PluginContext } from '../../buffer/index.js';
import { indent } from '../indent/index.js';
import { readEditorConfig } from './rules.js';
import type { EditorConfig } from './rules.js';
import { setFinalBreak, trimLines } from './tidy.js';

export type { EditorConfig };

/** The option of `openFile` that loads the `editorConfig` plugin. */
export interface EditorConfigOptions {
  /**
   * Obeys the `.editorconfig` files in the file's folder and above it. They set the indentation, and apply on
   * each save. Options that you pass win over them.
   */
  readonly editorConfig?: boolean;
}

const SETTINGS = ['insertSpaces', 'indentSize', 'tabSize', 'lineEnding', 'encoding'] as const;
type Setting = (typeof SETTINGS)[number];

interface Format {
  readonly encoding: string;
  readonly bom: boolean;
  readonly lineEnding: string;
}

/** What the `file` plugin adds. It is not required, since it cannot be loaded without a file. */
interface OnFile {
  GetFileInfo(): Format & { readonly path: string | undefined; readonly binary: boolean };
  SetEncoding(encoding: string, options: { bom?: boolean }): void;
  SetLineEnding(lineEnding: string): void;
  readonly hooks: { readonly beforeSave: SyncBailHook<[{ path: string; automatic?: boolean }], void> };
}

interface State {
  on: boolean;
  /** The settings that the options gave. */
  given: readonly Setting[];
}

interface Local {
  /** The format as the file had it, or as the rules last set it. Any other is the program's choice, and stays. */
  format?: Format;
  chosen: Set<Setting>;
}

type Host = BufferWith<[typeof indent]>;
type Context = PluginContext<State, Local>;

function pathOf({ state }: Context, buffer: Host): string | undefined {
  return state.on ? (buffer as Partial<Pick<OnFile, 'GetFileInfo'>>).GetFileInfo?.().path : undefined;
}

function setIndentation({ state }: Context, buffer: Host, path: string): void {
  const rules = readEditorConfig(path);
  const isFree = (name: Setting): boolean => !state.given.includes(name);
  if (rules.tabSize !== undefined && isFree('tabSize')) buffer.SetTabSize(rules.tabSize);
  if (rules.insertSpaces !== undefined && isFree('insertSpaces')) buffer.SetInsertSpaces(rules.insertSpaces);
  if (!isFree('indentSize')) return;
  const { insertSpaces } = standard(buffer).GetIndentation();
  // A level that is one tab stays one tab, however wide tabs are shown.
  if (!insertSpaces && rules.indentSize === rules.tabSize) return;
  const found = rules.insertSpaces ? standard(buffer).DetectIndentation() : undefined;
  standard(buffer).SetIndentSize(rules.indentSize ?? (found?.insertSpaces ? found.indentSize : undefined));
}

function setFormat(
  { state, local }: Context,
  file: OnFile,
  { encoding, bom, lineEnding }: EditorConfig,
): void {
  const [before, now] = [local.format, file.GetFileInfo()];
  if (now.lineEnding !== before?.lineEnding) local.chosen.add('lineEnding');
  if (now.encoding !== before?.encoding || now.bom !== before.bom) local.chosen.add('encoding');
  const isFree = (name: Setting): boolean => !state.given.includes(name) && !local.chosen.has(name);
  if (lineEnding && isFree('lineEnding')) file.SetLineEnding(lineEnding);
  if (encoding && isFree('encoding')) file.SetEncoding(encoding, { bom });
  local.format = file.GetFileInfo();
}

function prepareSave(context: Context, buffer: Host & OnFile, path: string, automatic: boolean): void {
  if (buffer.IsReadOnly() || buffer.GetFileInfo().binary) return;
  const rules = readEditorConfig(path);
  setFormat(context, buffer, rules);
  context.transaction(() => {
    if (rules.trimTrailingWhitespace) trimLines(buffer, automatic, context.budget);
    if (rules.insertFinalNewline === true) setFinalBreak(buffer, true);
    // An autosave must not take away the line that the user has just opened.
    else if (rules.insertFinalNewline === false && !automatic) setFinalBreak(buffer, false);
  });
}

/** Obeys `.editorconfig`. `openFile` loads it for the option `editorConfig`. Without a file it does nothing. */
export const editorConfig = definePlugin({
  name: 'editorConfig',
  requires: [indent],
  state(options: EditorConfigOptions): State {
    const { editorConfig: on = false } = options;
    const given = SETTINGS.filter((name) => Reflect.get(options, name) !== undefined);
    return { on: check.boolean(on, 'editorConfig'), given };
  },
  local: (): Local => ({ chosen: new Set() }),
  methods: {
    /** What `.editorconfig` now says about the buffer's file, if it was opened with `editorConfig`. */
    GetEditorConfig(this: Context, buffer: Host): EditorConfig | undefined {
      const path = pathOf(this, buffer);
      return path === undefined ? undefined : readEditorConfig(path);
    },

    /** Makes now the changes that `.editorconfig` asks of a save, for `StageSave` and `Bytes`, which run no hook. */
    ApplyEditorConfig(this: Context, buffer: Host): void {
      const path = pathOf(this, buffer);
      if (path !== undefined) prepareSave(this, buffer as Host & OnFile, path, false);
    },
  },
  apply(this: Context, buffer: Host): void {
    const path = pathOf(this, buffer);
    if (path === undefined) return;
    const file = buffer as Host & OnFile;
    this.local.format = file.GetFileInfo();
    setIndentation(this, buffer, path);
    file.hooks.reset.tap('vipbuf.editorConfig', () =>
      setIndentation(this, buffer, pathOf(this, buffer) ?? path),
    );
    file.hooks.beforeSave.tap('vipbuf.editorConfig', (event) => {
      if (this.state.on) prepareSave(this, file, event.path, event.automatic === true);
    });
  },
});
