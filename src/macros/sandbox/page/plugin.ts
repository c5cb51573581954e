import { definePlugin } from '../../../buffer/index.js';
import type { DoAsyncOptions } from '../options.js';
import { runMacroAsync } from '../run-async.js';
import type { DoResult } from '../run-async.js';
import { converseInWorker } from './conversation.js';

/** Gives a buffer in a page `DoAsync`, which runs JavaScript macros on QuickJS in a Web Worker. QuickJS is fetched on first use. */
export const sandbox = definePlugin({
  name: 'sandbox',
  methods: {
    /** Runs a function body that sees `buffer`, `args` and `console`, as one undo step or not at all. Until it ends, queries work and other commands are `BUSY`. Never rejects. */
    DoAsync(buffer, code: string, options?: DoAsyncOptions): Promise<DoResult> {
      return runMacroAsync(buffer, this, converseInWorker, code, options);
    },
  },
});
