// What both kinds of isolation need to set up an isolate.
import { NO_SMART_INDENTATION, SMART_INDENTATION } from '../../buffer/index.js';
import { mapJoinedLines } from '../../kit/batch.js';
import { createCodec } from './codec.js';
import { unavailable } from './errors.js';
import { guest } from './guest.js';
import { createConsole } from './guest-console.js';
import { HANDLE_SHAPES } from './handles.js';
import { scriptOf } from './source.js';

/** Finds isolated-vm without loading it. */
export function isolatedVmPath(): string {
  try {
    // A bundler that makes CommonJS leaves `import.meta` empty.
    const here = import.meta.url ?? __filename;
    return process.getBuiltinModule('node:module').createRequire(here).resolve('isolated-vm');
  } catch (error) {
    throw unavailable(new Error('it is not installed.', { cause: error }));
  }
}

export function guestScript(): string {
  const constants = { SMART_INDENTATION, NO_SMART_INDENTATION };
  return scriptOf(guest, createCodec, createConsole, mapJoinedLines, HANDLE_SHAPES, constants);
}
