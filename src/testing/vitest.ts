// `import 'vipbuf/testing/vitest'` installs the matchers and their types.
import { expect } from 'vitest';
import { matchers } from './matchers.js';

expect.extend(matchers);

declare module 'vitest' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- merging needs vitest's parameter
  interface Assertion<T> {
    /** The buffer has this text. */
    toHaveText(text: string): void;
    /** The buffer has this text, position and selection, drawn as `render` draws them. */
    toRenderAs(drawing: string): void;
    /** The modification position is here. */
    toHavePosition(line: number, character: number): void;
  }
}
