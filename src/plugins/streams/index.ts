export type { ChunkSource } from './append.js';
export type { Follower, FollowOptions } from './follow.js';
export { streams } from './plugin.js';
export type { AppendOptions, WriteOptions } from './plugin.js';
export type { Destination } from './write.js';
