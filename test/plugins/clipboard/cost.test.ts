import { Session } from 'node:inspector/promises';
import { expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';

/** The bytes that `work` allocates, whether or not it keeps them. */
async function allocatedBy(work) {
  const session = new Session();
  session.connect();
  await session.post('HeapProfiler.startSampling', {
    samplingInterval: 4096,
    includeObjectsCollectedByMajorGC: true,
    includeObjectsCollectedByMinorGC: true,
  });
  work();
  const { profile } = await session.post('HeapProfiler.stopSampling');
  session.disconnect();
  const total = ({ selfSize, children }) => children.reduce((sum, child) => sum + total(child), selfSize);
  return total(profile.head);
}

test('the last of 5,000 named clipboards cost no more than the first', async () => {
  const buffer = createBuffer();
  const fill = (from, to) => () => {
    for (let name = from; name < to; name++) buffer.SetClipboardContents(name, `text ${name}`);
  };
  const first = await allocatedBy(fill(0, 1000));
  fill(1000, 4000)();
  const last = await allocatedBy(fill(4000, 5000));
  expect([0, 4999].map((name) => buffer.GetClipboardContents(name))).toEqual(['text 0', 'text 4999']);
  // Copying all clipboards at each change would make it nine times as much.
  expect(last).toBeLessThan(3 * first);
});
