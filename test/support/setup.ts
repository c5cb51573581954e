import fc from 'fast-check';
import '../../src/testing/vitest.js';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 1) });
