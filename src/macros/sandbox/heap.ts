import { MEGABYTE } from './limits.js';

/** V8 tells only the sum of both generations' limits. These are the young one's defaults, as measured. */
function youngLimitMb(): number {
  const major = parseInt(process.versions.node);
  const ofWorker = process.getBuiltinModule('node:worker_threads').resourceLimits.maxYoungGenerationSizeMb;
  return ofWorker ?? (major <= 22 ? 48 : major === 26 ? 96 : 192);
}

/** Strings a little over a third of a page long leave that much of each page empty. */
const PAGE_BYTES_PER_BYTE = 1.5;

/** What fills a thread's heap, in bytes. */
export interface HeapUse {
  /** The pages of the old generation, whose overflow aborts the process. */
  readonly old: number;
  /** The pages that the young one would need there, since one collection can move it over whole. */
  readonly young: number;
  /** What lies beside the heap, as Node's longest strings do. V8 sets it no limit. */
  readonly external: number;
  /** The limit of the old generation. */
  readonly limit: number;
}

export function heapUse(): HeapUse {
  const v8 = process.getBuiltinModule('node:v8');
  let old = 0;
  let young = 0;
  for (const space of v8.getHeapSpaceStatistics()) {
    if (space.space_name.startsWith('new_')) young += space.space_used_size * PAGE_BYTES_PER_BYTE;
    else old += space.space_size;
  }
  const { heap_size_limit: both, external_memory: external } = v8.getHeapStatistics();
  // On a machine with little memory, the young generation is smaller than its default.
  return { old, young, external, limit: Math.max(both - youngLimitMb() * MEGABYTE, both / 4) };
}
