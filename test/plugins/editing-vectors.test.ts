import { test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { checkVectors } from '../support/index.js';

test('movement, words, clipboards and search give what Vip gave', () => {
  checkVectors('plugins.jsonl', createBuffer);
});
