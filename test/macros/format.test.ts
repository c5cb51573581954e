import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { createBuffer, definePlugin, Macro, VipbufError } from 'vipbuf';
import { root } from '../support/index.js';
import { record, throughJson } from './support.js';

const saved = readFileSync(join(root, 'test/fixtures/macro-v1.json'), 'utf8');

test('a file of version 1 still plays', () => {
  const buffer = createBuffer({ text: 'a KEY=1' });
  expect(buffer.PlayMacro(Macro.from(saved))).toEqual({ rounds: 1 });
  expect([buffer.GetText(), buffer.GetLineAttribute(0, 'kept')]).toEqual(['a name=1', { $limit: Infinity }]);
});

test('text, parsed JSON and a macro all give the same macro, which cannot be changed', () => {
  const macro = Macro.from(`\ufeff${saved}`);
  expect([Macro.from(JSON.parse(saved)), Macro.from(macro), throughJson(macro)]).toEqual([
    macro,
    macro,
    macro,
  ]);
  expect(() => (macro.steps[0].command = 'Reset')).toThrow(TypeError);
  expect(() => (macro.steps[2].args[1].wholeWord = false)).toThrow(TypeError);
});

test('the script reads as a person would write it', () => {
  expect(Macro.from(saved).toScript().split('\n')).toEqual([
    'buffer.MoveUp();',
    'buffer.BeginUndoGroup();',
    'if (buffer.SelectNextOccurrence(/k\\w+/i, { wholeWord: true }) === false) return;',
    'buffer.Insert("name", undefined);',
    'buffer.EndUndoGroup();',
    'buffer.SetLineAttribute(0, "kept", { $limit: Infinity });',
    '',
  ]);
});

const withStep = (step) => ({ version: 1, steps: [step] });
const withArgument = (value) => withStep({ command: 'Insert', args: [value] });

test.each([
  ['{"version": 1', /not JSON/],
  [undefined, /must be an object/],
  ['[]', /must be an object/],
  [{ steps: [] }, /"version"/],
  [{ version: 2, steps: [], later: true }, /"version".*not 2/],
  [{ version: 1 }, /"steps"/],
  [{ version: 1, steps: [], plugins: [1] }, /plugin must be a string/],
  [withStep(null), /Step 1/],
  [withStep({ command: 'Insert', arguments: [] }), /"arguments"/],
  [withStep({ command: 'Insert("x");buffer.Reset' }), /name of a command/],
  [withStep({ command: 'Insert', args: 'x' }), /"args"/],
  [withStep({ command: 'Insert', args: Array(200_000).fill(0) }), /number of arguments/],
  [withStep({ command: 'EndUndoGroup' }), /not open/],
  [withArgument({ $regexp: '(' }), /Invalid regular expression/],
  [withArgument({ $function: 'x' }), /\$function/],
  [withArgument(() => {}), /must be JSON/],
  [`{"version":1,"steps":[{"command":"Insert","args":${'['.repeat(5000)}${']'.repeat(5000)}}]}`, /nested/],
])('damage %# is named', (json, message) => expect(() => Macro.from(json)).toThrow(message));

test('a damaged file gives a clear error, changes nothing, and never reaches what only the host may call', () => {
  const reached = [];
  const spy = (name) => () => void reached.push(name);
  const host = definePlugin({
    name: 'host',
    commands: { Wipe: spy('Wipe') },
    methods: { Save: spy('Save'), SetReadOnly: spy('SetReadOnly'), UnloadPlugin: spy('UnloadPlugin') },
    hostOnly: ['Wipe'],
  });
  const name = fc.constantFrom(
    'Wipe',
    'Save',
    'SetReadOnly',
    'UnloadPlugin',
    'constructor',
    '__proto__',
    'valueOf',
  );
  const nested = name.map((command) => ({ command: 'PlayMacro', args: [withStep({ command })] }));
  const tokens = saved.match(/"(?:\\.|[^"])*"|\w+|\S/g);
  const token = fc.oneof(
    fc.constantFrom('', ...tokens),
    fc.oneof(name, fc.jsonValue({ maxDepth: 2 })).map((value) => JSON.stringify(value)),
  );
  const edited = fc
    .array(fc.tuple(fc.nat(tokens.length - 1), token), { minLength: 1, maxLength: 2 })
    .map((edits) => edits.reduce((all, [at, text]) => all.with(at, text), tokens).join(''));
  const cut = fc.nat(saved.length).map((length) => saved.slice(0, length));
  const extended = fc
    .oneof(nested, fc.record({ command: name }))
    .map((step) => JSON.stringify({ version: 1, steps: [...JSON.parse(saved).steps, step] }));
  const outcomes = new Set();
  const property = fc.property(fc.oneof(edited, edited, cut, extended), (json) => {
    const buffer = createBuffer({ text: 'a KEY=1', plugins: [host] });
    try {
      buffer.PlayMacro(Macro.from(json));
      outcomes.add('played');
    } catch (error) {
      expect(error).toBeInstanceOf(VipbufError);
      expect(buffer).toHaveText('a KEY=1');
      outcomes.add(error.code);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
  expect(reached).toEqual([]);
  expect([...outcomes]).toEqual(expect.arrayContaining(['played', 'INVALID_ARGUMENT', 'PLUGIN']));
});

test('only a macro that version 1 cannot hold is written as version 2', () => {
  const asking = definePlugin({
    name: 'asking',
    commands: { Answer: () => false },
    traits: { Answer: { fails: 'never' } },
  });
  const buffer = createBuffer({ plugins: [asking] });
  const fixture = readFileSync(join(root, 'test/fixtures/macro-v2.json'), 'utf8');
  const macro = record(buffer, () => [buffer.Answer(), buffer.Insert('x')]);
  expect(JSON.parse(JSON.stringify(macro))).toEqual(JSON.parse(fixture));
  expect(buffer.PlayMacro(Macro.from(fixture))).toEqual({ rounds: 1 });
  expect(buffer).toHaveText('xx');
  const versions = [
    () => buffer.Insert('a'),
    () => buffer.PlayMacro(macro),
    () => buffer.Do('buffer.Answer(); buffer.Insert("a"); buffer.Undo()'),
  ].map((work) => throughJson(record(buffer, work)).version);
  expect(versions).toEqual([1, 2, 2]);
  expect(() => Macro.from({ ...macro, version: 3 })).toThrow(/"version".*not 3/);
});
