import { definePlugin } from '../../buffer/index.js';
import type { DoAsyncOptions, DoOptions } from './options.js';
import { converseInProcess, runMacro } from './run.js';
import { runMacroAsync } from './run-async.js';
import type { DoResult } from './run-async.js';

/** Runs JavaScript macros where they can reach the buffer's commands and nothing else. */
export const sandbox = definePlugin({
  name: 'sandbox',
  methods: {
    /** Runs a function body that sees `buffer`, `args` and `console`, as one undo step or not at all. Never throws. */
    Do(buffer, code: string, options?: DoOptions): DoResult {
      return runMacro(buffer, this, code, options);
    },

    /** Like `Do`, but leaves the event loop free. Until it ends, queries work and other commands are `BUSY`. Never rejects. */
    DoAsync(buffer, code: string, options?: DoAsyncOptions): Promise<DoResult> {
      return runMacroAsync(buffer, this, converseInProcess, code, options);
    },
  },
});
