import fc from 'fast-check';
import { replaceEach } from 'vipbuf/kit';
import { expect, test } from 'vitest';
import { codeOf } from '../support/index.js';

test('it gives what String#replace gives, in short texts and in long ones', () => {
  const patterns = fc.constantFrom(/\r\n?/g, /\n(?!\n)/g, /(?<=a)b+/g, /(a)|😀/gu);
  const units = fc.array(fc.constantFrom('a', 'b', '\r', '\n', '😀'), { maxLength: 8 });
  const property = fc.property(patterns, units, fc.constantFrom(1, 9000), (pattern, unit, times) => {
    const text = unit.join('').repeat(times);
    const wrapped = replaceEach(text, pattern, (match) => `<${match[0]}${match.index}>`);
    expect(wrapped === text.replace(pattern, (found, ...rest) => `<${found}${rest.at(-2)}>`)).toBe(true);
    expect(replaceEach(text, pattern, '$&') === text.replace(pattern, () => '$&')).toBe(true);
  });
  fc.assert(property, { numRuns: 60 });
});

test('it charges what it adds, and stops before the result outgrows the limit', () => {
  let [spent, calls] = [0, 0];
  const spend = (units) => {
    if ((spent += units) > 1e6) throw new Error('Too much.');
  };
  const long = () => (calls++, 'x'.repeat(100_000));
  expect(() => replaceEach('a'.repeat(1000), /a/g, long, { deadline: Infinity, spend })).toThrow('Too much.');
  expect(calls).toBeLessThan(15);
});

test.each([/a/, /a*/g])('%s is refused', (pattern) => {
  expect(codeOf(() => replaceEach('ab', pattern, ''))).toBe('INVALID_ARGUMENT');
});
