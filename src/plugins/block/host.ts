import type { BufferWith } from '../../buffer/index.js';
import type { display } from '../display/index.js';
import type { selections } from '../selections/index.js';

export type Host = BufferWith<[typeof display, typeof selections]>;
