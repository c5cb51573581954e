import { definePlugin } from '../../../buffer/index.js';
import type { DoAsyncOptions } from '../options.js';
import { runMacroAsync } from '../run-async.js';
import type { DoResult } from '../run-async.js';
import { converseInWorker } from './conversation.js';

/** Gives a buffer in a page `DoAsync`, which runs JavaScript macros on QuickJS in a Web Worker. QuickJS is fetched on first use. */
export const sandbox = definePlugin({
  name: 'sandbox',
  methods: {
    /**
     * Runs JavaScript in a sandbox. `code` is a function body that can use `buffer`, `args` and `console`.
     * Its edits are one undo step, and are rolled back if it fails. While it runs, queries work, and other
     * commands fail with `BUSY`. The promise never rejects: check the result's `ok`.
     */
    DoAsync(buffer, code: string, options?: DoAsyncOptions): Promise<DoResult> {
      return runMacroAsync(buffer, this, converseInWorker, code, options);
    },
  },
});
