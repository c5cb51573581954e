import { expectTypeOf, test } from 'vitest';
import { createBuffer, definePlugin, file, openFile } from 'vipbuf';

const stamp = definePlugin({
  name: 'stamp',
  requires: [file],
  state: (options: { readonly stamp?: string }) => ({ text: options.stamp ?? '' }),
  queries: {
    GetStamp(buffer): string {
      return this.state.text + buffer.GetFileInfo().encoding;
    },
  },
});

test('openFile is typed with its plugins and their options', () => {
  const buffer = openFile('a.txt', { plugins: [stamp], stamp: 'x', undoLimit: 5, lazyAbove: 0 });
  expectTypeOf(buffer.GetStamp()).toBeString();
  buffer.hooks.afterSave.tap('test', (event) => expectTypeOf(event.path).toBeString());
  // @ts-expect-error The plugin is not loaded.
  openFile('a.txt').GetStamp();
  // @ts-expect-error The file gives the text.
  openFile('a.txt', { text: 'x' });
  // @ts-expect-error A plain buffer has no file.
  createBuffer().Save();
});

test('a file buffer takes URLs and can be disposed of', () => {
  using buffer = openFile(new URL('file:///a.txt'), { stateFolder: true });
  expectTypeOf(buffer[Symbol.dispose]).toEqualTypeOf<() => void>();
});
