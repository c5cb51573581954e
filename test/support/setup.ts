import fc from 'fast-check';
import { expect } from 'vitest';
import { matchers } from '../../src/testing/matchers.js';

expect.extend(matchers);
fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
