// `import 'vipbuf/testing/vitest'` installs the matchers and their types.
import { expect } from 'vitest';
import { matchers } from './matchers.js';

expect.extend(matchers);

declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs vitest's parameter
  interface Assertion<T> {
    /** Checks the buffer's text. */
    toHaveText(text: string): void;
    /** Checks the buffer's text, cursor and selection, drawn as `render` draws them. */
    toRenderAs(drawing: string): void;
    /** Checks the cursor's line and character. */
    toHavePosition(line: number, character: number): void;
  }
}
