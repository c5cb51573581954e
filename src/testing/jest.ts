// `import 'vipbuf/testing/jest'` adds the matchers and their types to Jest's `expect`.
import { VipbufError } from '../index.js';
import { matchers } from './matchers.js';

/** The matchers, as a test calls them. */
interface BufferMatchers<Result> {
  /** Checks the buffer's text. */
  toHaveText(text: string): Result;
  /** Checks the buffer's text, cursor and selection, drawn as `render` draws them. */
  toRenderAs(drawing: string): Result;
  /** Checks the cursor's line and character. */
  toHavePosition(line: number, character: number): Result;
}

declare global {
  // eslint-disable-next-line @typescript-eslint/no-namespace -- this is where @types/jest looks
  namespace jest {
    interface Matchers<R> extends BufferMatchers<R> {}
  }
}

// @ts-expect-error This is where @jest/globals looks. Only a project that has Jest has the module.
declare module 'expect' {
  interface Matchers<R extends void | Promise<void>> extends BufferMatchers<R> {}
}

const { expect } = globalThis as { expect?: { extend(added: object): void } };
if (!expect) {
  throw new VipbufError(
    'INVALID_STATE',
    "vipbuf/testing/jest needs Jest's global expect. Import it in a test or in setupFilesAfterEnv. With injectGlobals: false, call expect.extend(matchers), with matchers from vipbuf/testing.",
  );
}
expect.extend(matchers);
