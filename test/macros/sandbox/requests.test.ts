// A macro can bend its own side of the boundary, so the host's side is given hand-written messages here.
import fc from 'fast-check';
import { createBuffer, definePlugin } from 'vipbuf';
import { expect, test } from 'vitest';
import { jobOf } from '../../../src/macros/sandbox/options.js';
import { Session } from '../../../src/macros/sandbox/session.js';

function openSession(options = {}) {
  const opener = definePlugin({
    name: 'opener',
    methods: {
      Open(buffer) {
        return new Session(buffer, this, jobOf('', options, false));
      },
    },
  });
  const buffer = createBuffer({ text: 'text', plugins: [opener] });
  return { buffer, session: buffer.Open() };
}

const string = (text) => `s${text.length};${text}`;

test.each(['constructor', '__proto__', 'toString', 'length', 'SetReadOnly'])('%s is no way in', (name) => {
  const { buffer, session } = openSession({ allow: ['GetLine'] });
  expect(session.serve('ca2;d0;d0;')).toMatch(/^rx1;/);
  expect(session.serve(`ha3;d1;${string('text')}a0;`)).toBe(`r${string('text')}`);
  for (const request of [
    `ha3;d1;${string(name)}a1;t`,
    `ha3;d0;${string(name)}a1;t`,
    `ca2;${string(name)}t`,
  ]) {
    expect(session.serve(request)).toMatch(/^e.*INVALID_ARGUMENT/);
  }
  expect(buffer.IsReadOnly()).toBe(false);
});

test.each(['a4000000000;', 'R4000000000;0;', 'L4000000000;s0;'])(
  'the size in %s is refused before it is built',
  (value) => {
    expect(() => openSession().session.serve(`p${value}`)).toThrow(/needs more than 128 MB/);
  },
);

test.each(['length', '4000000000'])('an array cannot be stretched by a key %s', (key) => {
  expect(openSession().session.serve(`pAa0;o2;${string(key)}d4e9;`)).toMatch(/^e.*damaged/);
});

test('any text gets a reply, and changes nothing that allow forbids', () => {
  const { buffer, session } = openSession({ allow: ['GetText', 'GetLine', 'Lines'] });
  const parts =
    'a1; a2; a3; o2; A M2; S1; L2; R2; r D b x0; x1; d0; d1; d2; d-1; s1; s3;set s6;buffer s8;function u n t ;';
  const request = fc.tuple(fc.constantFrom(...'chpt?'), fc.array(fc.constantFrom(...parts.split(' '))));
  fc.assert(
    fc.property(request, ([letter, rest]) => /^[re]/.test(session.serve(letter + rest.join('')))),
    { seed: 1, numRuns: 5000 },
  );
  expect(buffer).toHaveText('text');
});

test('a batch may hold only what the last lease allowed, and a damaged one ends the macro', () => {
  const batch = (codes, texts = '') => `D1,1,0,-1,-1,0,0,0,${codes.length},${texts.length};${codes}${texts}`;
  for (const request of [batch('\0\x01\x03', 'x'), batch('\0\x01\x7f'), batch('\0\x09'), batch('')]) {
    const { buffer, session } = openSession({ allow: ['Insert'] });
    expect(() => session.serve(request)).toThrow(/damaged|did not do/);
    expect(buffer).toHaveText('text');
  }
});

test('a macro that may not read lines gets no page by asking ahead', () => {
  const { session } = openSession({ allow: ['GetLength'] });
  for (let call = 0; call < 100; call++) session.serve('ca1;d0;');
  expect(session.serve('P0,0,0,-1,-1,0,1000,0,0,0;')).not.toContain('text');
});

test("the host's objects cannot be printed, nor a bigint that would take minutes", () => {
  const { session } = openSession();
  expect(session.serve(`pa1;x0;${string('buffer')}`)).toMatch(/^e/);
  expect(session.serve(`pa1;b${string('f'.repeat(1e6))}`)).toMatch(/^e/);
  expect(session.output).toBe('');
});
