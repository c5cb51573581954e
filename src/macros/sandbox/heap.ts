import { MEGABYTE } from './limits.js';

/** V8 tells only the sum of both generations' limits. These are the young one's defaults, as measured. */
function youngLimitMb(): number {
  const major = parseInt(process.versions.node);
  const ofWorker = process.getBuiltinModule('node:worker_threads').resourceLimits.maxYoungGenerationSizeMb;
  return ofWorker ?? (major <= 22 ? 48 : major === 26 ? 96 : 192);
}

/** The bytes in the part of this thread's heap whose overflow aborts the process, and its limit. */
export function oldGeneration(): { used: number; limit: number } {
  const v8 = process.getBuiltinModule('node:v8');
  let used = 0;
  for (const space of v8.getHeapSpaceStatistics()) {
    // The limit is on whole pages, and long strings leave a quarter of each empty.
    if (!space.space_name.startsWith('new_')) used += space.space_size;
  }
  const both = v8.getHeapStatistics().heap_size_limit;
  // On a machine with little memory, the young generation is smaller than its default.
  return { used, limit: Math.max(both - youngLimitMb() * MEGABYTE, both / 4) };
}
