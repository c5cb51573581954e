// Opening a file with the option editorConfig.
import { check, standard, VipbufError } from '../buffer/index.js';
import type { BufferWith, Plugin, TextBuffer, TextBufferOptions } from '../buffer/index.js';
import { editorConfig } from '../plugins/editor-config/index.js';
import type { EditorConfigOptions } from '../plugins/editor-config/index.js';
import type { file } from '../plugins/file/index.js';
import type { FileOptions } from '../plugins/file/options.js';
import { attempt } from '../storage/io.js';
import { markStandard } from './mark-standard.js';

type Options = FileOptions & TextBufferOptions & EditorConfigOptions;
type Opened = BufferWith<[typeof file, typeof editorConfig]>;
/** Opens the file with the caller's options, then loads `last`. `encoding` is what to read it in, if they name none. */
type Open = (options: Options, last?: Plugin, encoding?: string) => TextBuffer;

markStandard([editorConfig]);

/** `charset` decides how a file is read only where its bytes do not. Otherwise the save converts it. */
function encodingToRead(open: Open, { stateFolder, lazyAbove }: Options): string | undefined {
  const trial = open({ readOnly: true, editorConfig: true, stateFolder, lazyAbove }, editorConfig) as Opened;
  const { guessed } = trial.GetFileInfo();
  trial.Close();
  return guessed ? standard(trial).GetEditorConfig()?.encoding : undefined;
}

/** An .editorconfig that cannot be read is a fault of the opening, and not of the plugin that reads it. */
function withOwnErrors(open: () => TextBuffer): TextBuffer {
  try {
    return open();
  } catch (error) {
    const cause = error instanceof VipbufError && error.code === 'PLUGIN' ? error.cause : undefined;
    throw cause instanceof VipbufError && cause.code === 'OPEN_FAILED' ? cause : error;
  }
}

export function openWithEditorConfig(open: Open, options: Options): TextBuffer {
  if (!options.plugins?.length) check.boolean(options.editorConfig, 'editorConfig');
  // Whatever makes the trial fail is reported by the real opening.
  const mayState = options.editorConfig === true && options.encoding === undefined;
  const encoding = mayState ? attempt(() => encodingToRead(open, options)) : undefined;
  // Loaded last, it sees whether one of the program's plugins owns the option, and it tidies after their formatters.
  const buffer = withOwnErrors(() => open(options, editorConfig, encoding)) as Opened;
  if (encoding === undefined || standard(buffer).GetEditorConfig()) return buffer;
  buffer.Close();
  return open(options);
}
