import { definePlugin } from '../../buffer/index.js';
import type { DoAsyncOptions, DoOptions } from './options.js';
import { converseInProcess, runMacro } from './run.js';
import { runMacroAsync } from './run-async.js';
import type { DoResult } from './run-async.js';

/** Runs JavaScript macros where they can reach the buffer's commands and nothing else. */
export const sandbox = definePlugin({
  name: 'sandbox',
  methods: {
    /**
     * Runs JavaScript in a sandbox. `code` is a function body that can use `buffer`, `args` and `console`.
     * Its edits are one undo step, and are rolled back if it fails. It never throws: check the result's `ok`.
     */
    Do(buffer, code: string, options?: DoOptions): DoResult {
      return runMacro(buffer, this, code, options);
    },

    /**
     * Like `Do`, but it does not block the event loop. While it runs, queries work, and other commands fail
     * with `BUSY`. The promise never rejects.
     */
    DoAsync(buffer, code: string, options?: DoAsyncOptions): Promise<DoResult> {
      return runMacroAsync(buffer, this, converseInProcess, code, options);
    },
  },
});
