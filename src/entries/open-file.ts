import { check, VipbufError } from '../buffer/index.js';
import type { Combined, Extended, Plugin, TextBuffer, TextBufferOptions } from '../buffer/index.js';
import { openWithEditorConfig } from './editor-config.js';
import { createBuffer } from './node-buffer.js';
import type { BufferOptions, StandardBuffer } from './node-buffer.js';
import { BUFFER_OPTION_NAMES, isReadByPlugin, miscasedCheck } from './option-names.js';
import type { editorConfig, EditorConfigOptions } from '../plugins/editor-config/index.js';
import { openOnBytes, openOnFile } from '../plugins/file/open.js';
import type { MakeBuffer } from '../plugins/file/open.js';
import { settingsOf } from '../plugins/file/options.js';
import type { FileOptions, Settings, StorageOptions } from '../plugins/file/options.js';
import type { Disposes } from '../plugins/file/dispose.js';
import type { FilePath } from '../storage/paths.js';
import type { file } from '../plugins/file/index.js';

/** Only a file that was opened with `editorConfig` has these. */
type WithEditorConfig = Partial<
  Pick<Combined<[typeof editorConfig], 'api'>, 'GetEditorConfig' | 'ApplyEditorConfig'>
>;

type OnFile = StandardBuffer & Combined<[typeof file], 'api'> & Disposes & WithEditorConfig;

/** A standard buffer on a file. A `using` declaration closes it. */
export interface FileBuffer extends OnFile {}

/**
 * The options of `openBytes`. They say how to decode the bytes. They also include the options of
 * `createBuffer`, except those that supply the text.
 */
export type OpenBytesOptions<Plugins extends readonly Plugin[] = []> = StorageOptions &
  Pick<FileOptions, 'stateFolder' | 'undoFile' | 'undoFileLimit'> &
  BufferOptions<Plugins> & { readonly text?: never; readonly source?: never; readonly spill?: never };

/** The options of `openFile`. */
export type OpenFileOptions<Plugins extends readonly Plugin[] = []> = FileOptions &
  OpenBytesOptions<Plugins> &
  ('editorConfig' extends keyof Combined<Plugins, 'options'> ? unknown : EditorConfigOptions);

/** The file options that the first release did not have. A plugin that reads one keeps it for itself. */
const NEWER_OPTIONS = ['force', 'stateFolder', 'takeOver', 'undoFile', 'undoFileLimit'] as const;

const OPTION_NAMES: readonly (keyof OpenFileOptions)[] = [
  ...BUFFER_OPTION_NAMES,
  ...NEWER_OPTIONS,
  'autosave',
  'chunkSize',
  'create',
  'editorConfig',
  'encoding',
  'journal',
  'lazyAbove',
  'lineEnding',
  'previewRecovery',
  'spillAbove',
  'spillFolder',
];
const refuseMiscased = miscasedCheck(OPTION_NAMES, isReadByPlugin);

function fileSettingsOf(options: FileOptions & TextBufferOptions): Settings {
  const owned = NEWER_OPTIONS.filter((name) => options[name] !== undefined && isReadByPlugin(options, name));
  return settingsOf({ ...options, ...Object.fromEntries(owned.map((name) => [name, undefined])) });
}

function makerFor(options: TextBufferOptions): MakeBuffer {
  refuseMiscased(options);
  for (const name of ['text', 'source', 'spill'] as const) {
    if (options[name] !== undefined)
      throw new VipbufError(
        'INVALID_ARGUMENT',
        `The option "${name}" cannot be used here, because the text comes from the file. Leave it out.`,
      );
  }
  // The caller's plugins are loaded later, and may have an option whose name has since become standard.
  const more = {
    [Symbol.for('vipbuf.morePlugins')]: Boolean(options.plugins?.length),
    [Symbol.for('vipbuf.followsIndentation')]: true,
  };
  return (ties) => createBuffer({ ...options, ...ties, ...more });
}

/**
 * Opens a file as a buffer with the standard plugins. It locks the file, and recovers any unsaved work from
 * the file's journal. For a big file, it reads only the start and the end at first. The rest is read on
 * demand.
 */
export function openFile<const Plugins extends readonly Plugin[] = []>(
  path: FilePath,
  options?: OpenFileOptions<Plugins>,
): Extended<FileBuffer, Combined<Plugins, 'api'>> {
  const given = check.options<FileOptions & TextBufferOptions>(options, 'The options');
  const open = (chosen: typeof given, last?: Plugin, encoding = chosen.encoding): TextBuffer => {
    const own = chosen.plugins ?? [];
    const plugins = last && Array.isArray(own) ? [...(own as Plugin[]), last] : own;
    return openOnFile(path, { ...fileSettingsOf(chosen), encoding }, makerFor(chosen), plugins);
  };
  const buffer = Reflect.get(given, 'editorConfig') ? openWithEditorConfig(open, given) : open(given);
  return buffer as Extended<FileBuffer, Combined<Plugins, 'api'>>;
}

/**
 * Opens bytes that have no file yet. It works like `openFile`, but keeps no journal. Call `Bytes()` to get
 * the edited bytes back. An array is not copied, so do not change it afterwards. A file descriptor, such as 0
 * for standard input, is read to its end.
 */
export function openBytes<const Plugins extends readonly Plugin[] = []>(
  bytes: Uint8Array | number,
  options?: OpenBytesOptions<Plugins>,
): Extended<FileBuffer, Combined<Plugins, 'api'>> {
  if (typeof bytes === 'number') check.index(bytes, 'The descriptor');
  else if (!ArrayBuffer.isView(bytes)) check.fail('The bytes', 'a Uint8Array or a file descriptor', bytes);
  const given = check.options<StorageOptions & TextBufferOptions>(options, 'The options');
  const view =
    typeof bytes === 'number' ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const buffer = openOnBytes(
    view,
    fileSettingsOf({ ...given, journal: false }),
    makerFor(given),
    given.plugins ?? [],
  );
  return buffer as Extended<FileBuffer, Combined<Plugins, 'api'>>;
}
