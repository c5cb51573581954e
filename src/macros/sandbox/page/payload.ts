// The build puts a module in place of this one that imports the same file in a way that a bundler
// can follow. So this version runs only where the source is run unbuilt, as in the tests.
import type { Payload } from '../quickjs/payload.js';

/** QuickJS for a Web Worker. It is 1.4 MB, so it is fetched only when the first macro runs. */
export async function importPayload(): Promise<Payload> {
  const file = new URL('../../../../dist/quickjs-worker.js', import.meta.url);
  return (await import(file.href)) as Payload;
}
