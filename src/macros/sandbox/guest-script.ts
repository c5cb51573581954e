import { NO_SMART_INDENTATION, SMART_INDENTATION } from '../../buffer/index.js';
import { createCodec } from './codec.js';
import { guest } from './guest.js';
import { createConsole } from './guest-console.js';
import { mapBlock } from './guest-lines.js';
import { HANDLE_SHAPES } from './handles.js';
import { addLastMatch } from './last-match.js';
import { scriptOf } from './source.js';

/** The code that runs before each macro, on any engine. */
export function guestScript(): string {
  const constants = { SMART_INDENTATION, NO_SMART_INDENTATION };
  return scriptOf(guest, createCodec, createConsole, mapBlock, addLastMatch, HANDLE_SHAPES, constants);
}
