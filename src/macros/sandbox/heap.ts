import { MEGABYTE } from './limits.js';

const versions = (globalThis.process as typeof process | undefined)?.versions;

/** Only Node tells how full its heap is. Bun and Deno have the same functions, with other meanings. */
export const CAN_WATCH_HEAP: boolean = Boolean(versions?.node && !versions.bun && !versions.deno);

/** V8 tells only the sum of both generations' limits. These are the young one's defaults, as measured. */
function youngLimitMb(): number {
  const major = parseInt(process.versions.node);
  const ofWorker = process.getBuiltinModule('node:worker_threads').resourceLimits.maxYoungGenerationSizeMb;
  return ofWorker ?? (major <= 22 ? 48 : major === 26 ? 96 : 192);
}

/** Strings a little over a third of a page long leave that much of each page empty. */
const PAGE_BYTES_PER_BYTE = 1.5;

/** What fills a thread's heap, in bytes. */
interface HeapUse {
  /** The pages of the old generation, whose overflow aborts the process. */
  readonly old: number;
  /** The pages that the young one would need there, since one collection can move it over whole. */
  readonly young: number;
  /** What lies beside the heap, as Node's longest strings do. V8 sets it no limit. */
  readonly external: number;
  /** The limit of the old generation. */
  readonly limit: number;
}

function heapUse(): HeapUse {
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

let collector = globalThis.gc as (() => void) | undefined;

/** V8 gives the function only to contexts that are made while its flag is set. */
function collectGarbage(): void {
  if (!collector) {
    const v8 = process.getBuiltinModule('node:v8');
    v8.setFlagsFromString('--expose-gc');
    collector = process.getBuiltinModule('node:vm').runInNewContext('globalThis.gc') as typeof collector;
    v8.setFlagsFromString('--no-expose-gc');
  }
  collector?.();
}

const FULL_HEAP = 0.8;
/** The share of its room from which a macro is stopped after a collection, so that the next is some way off. */
const FULL_WHEN_COLLECTED = 0.75;
/** A unit of text takes up to two bytes, and its page is not full. */
const MOST_BYTES_PER_UNIT = 3;
/** Garbage beside the heap is collected late, so a small heap is no measure for it. */
const LEAST_EXTERNAL_ROOM = 512 * MEGABYTE;

/** Whether this many more bytes fit. V8 aborts the process if they do not, so it must be asked beforehand. */
export function heapHasRoom(bytes: number): boolean {
  const fits = (): boolean => {
    const { old, young, limit } = heapUse();
    return old + young + bytes <= limit;
  };
  return fits() || (collectGarbage(), fits());
}

/** Tells when one macro has nearly filled its host's memory. */
export class HeapWatch {
  private readonly first: HeapUse = heapUse();

  /** `held` is the most units that the macro can be holding. */
  isFull(held: number): boolean {
    if (this.shareTaken(held) < 1) return false;
    // Work that streams to disk fills the heap too, but with garbage. Its pages may take a second collection to go.
    for (let round = 0; round < 2; round++) {
      collectGarbage();
      if (this.shareTaken(held) < FULL_WHEN_COLLECTED) return false;
    }
    return true;
  }

  private shareTaken(held: number): number {
    const { first } = this;
    const { old, young, external, limit } = heapUse();
    const most = held * MOST_BYTES_PER_UNIT;
    const room = Math.max(limit * FULL_HEAP - first.old, (limit - first.old) / 2, MEGABYTE);
    return Math.max(
      (old - first.old + Math.min(young, most)) / room,
      Math.min(external - first.external, most) / Math.max(limit, LEAST_EXTERNAL_ROOM),
    );
  }
}
