import type { BufferWith } from '../../buffer/index.js';
import type { cursors } from '../cursors/index.js';
import type { highlight } from '../highlight/index.js';

/** A buffer with the plugins that a view needs. */
export type Host = BufferWith<[typeof cursors, typeof highlight]>;
