import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { createBuffer, definePlugin, Macro, macros, TextBuffer } from 'vipbuf';
import { codeOf } from '../support/index.js';
import { macroOf } from './support.js';

const down = ['OffsetModificationPositionGuarded', 1, 0];
const home = ['SetModificationCharacter', 0];

describe('PlayMacro', () => {
  test('plays so many times, as one undo step and one event', () => {
    const buffer = createBuffer({ text: '.' });
    let events = 0;
    buffer.hooks.afterChange.tap('count', () => void events++);
    expect(buffer.PlayMacro(macroOf(['Insert', 'a'], ['Insert', 'b']), { times: 3 })).toEqual({ rounds: 3 });
    expect([buffer.GetText(), events]).toEqual(['ababab.', 1]);
    buffer.Undo();
    expect([buffer.GetText(), buffer.CanUndo()]).toEqual(['.', false]);
    expect(buffer.PlayMacro(macroOf(['Insert', 'a']), { times: 0, eachLine: true })).toEqual({ rounds: 0 });
  });

  test('needs only the engine and its own plugin', () => {
    const buffer = new TextBuffer({ plugins: [macros] });
    buffer.PlayMacro(macroOf(['Insert', 'a']));
    expect(buffer).toHaveText('a');
  });

  test('stops at a failing movement, keeps what that round did, and counts only whole rounds', () => {
    const buffer = createBuffer({ text: 'a\nb\nc' });
    const macro = macroOf(['Insert', '#'], home, down);
    expect(buffer.PlayMacro(macro, { untilFailure: true })).toEqual({ rounds: 2 });
    expect(buffer).toHaveText('#a\n#b\n#c');
  });

  test('an Undo with nothing to undo is no failure', () => {
    const buffer = createBuffer();
    expect(buffer.PlayMacro(macroOf(['Undo'], ['Redo'], ['Insert', 'a']))).toEqual({ rounds: 1 });
  });

  test('Undo inside takes back one command, in any round', () => {
    const buffer = createBuffer();
    buffer.PlayMacro(macroOf(['Insert', 'a'], ['Insert', 'b'], ['Undo']), { times: 4100 });
    expect(buffer).toHaveText('a'.repeat(4100));
  });

  test('a step that failed while recorded is passed over until it has succeeded', () => {
    const scratch = createBuffer({ text: 'a' });
    scratch.StartRecording();
    scratch.OffsetModificationPositionGuarded(1, 0);
    scratch.SetModificationCharacter(0);
    scratch.Insert('#');
    const macro = scratch.StopRecording();
    const same = createBuffer({ text: 'a' });
    expect(same.PlayMacro(macro, { times: 2 })).toEqual({ rounds: 2 });
    const longer = createBuffer({ text: 'a\nb\nc' });
    expect(longer.PlayMacro(macro, { untilFailure: true })).toEqual({ rounds: 2 });
    expect([same.GetText(), longer.GetText()]).toEqual(['##a', 'a\n#b\n#c']);
  });

  test('an error in a late round rolls it all back', () => {
    const text = 'a\n'.repeat(5000);
    const buffer = createBuffer({ text });
    const macro = macroOf(['Insert', '#'], home, ['OffsetModificationPosition', 1, 0]);
    expect(codeOf(() => buffer.PlayMacro(macro, { times: 6000 }))).toBe('OUT_OF_RANGE');
    expect([buffer.GetText(), buffer.GetModificationPosition(), buffer.CanUndo()]).toEqual([
      text,
      [0, 0],
      false,
    ]);
  });

  test('closes the groups that a round leaves open', () => {
    const buffer = createBuffer();
    buffer.PlayMacro(macroOf(['BeginUndoGroup'], ['Insert', 'a']), { times: 600 });
    expect(codeOf(() => buffer.EndUndoGroup())).toBe('INVALID_STATE');
  });

  test('untilFailure ends when a round does nothing, and gives up on one that never fails', () => {
    const buffer = createBuffer({ text: 'abc' });
    expect(buffer.PlayMacro(macroOf(['Delete']), { untilFailure: true })).toEqual({ rounds: 4 });
    expect(codeOf(() => buffer.PlayMacro(macroOf(['Insert', 'x']), { untilFailure: true }))).toBe(
      'TOO_LARGE',
    );
    expect(buffer).toHaveText('');
  });

  test('untilFailure does not give up on a long text', () => {
    const buffer = createBuffer({ text: '\n'.repeat(110_000) });
    expect(buffer.PlayMacro(macroOf(down), { untilFailure: true })).toEqual({ rounds: 110_000 });
  });

  test.each([
    [{ times: -1 }],
    [{ times: 1.5 }],
    [{ eachLine: 1 }],
    [{ untilFailure: 'y' }],
    [{ rounds: 1 }],
    [3],
  ])('refuses the options %j', (options) =>
    expect(codeOf(() => createBuffer().PlayMacro(macroOf(), options))).toBe('INVALID_ARGUMENT'),
  );
});

describe('before anything runs', () => {
  const spied = () => {
    const calls = [];
    return [createBuffer().ExpandWith('Spy', () => void calls.push('Spy')), calls];
  };

  test('a missing plugin is named, also that of a macro played inside', () => {
    const shout = definePlugin({ name: 'shout', commands: { Shout: (buffer) => buffer.Insert('!') } });
    const source = createBuffer({ plugins: [shout] });
    source.StartRecording();
    source.Shout();
    const [buffer, calls] = spied();
    buffer.DefineMacro('loud', source.StopRecording());
    expect(() => buffer.PlayMacro(macroOf(['Spy'], ['PlayMacro', 'loud']))).toThrow(/plugin "shout"/);
    expect(calls).toEqual([]);
  });

  test.each([
    'SetReadOnly',
    'UnloadPlugin',
    'Snapshot',
    'DefineMacro',
    'constructor',
    '__proto__',
    'hooks',
    'Nope',
  ])('%s is refused', (name) => {
    const [buffer, calls] = spied();
    expect(() => buffer.PlayMacro(macroOf(['Spy'], [name]))).toThrow(`calls ${name}`);
    expect(calls).toEqual([]);
  });
});

describe('named macros', () => {
  test('call each other, and themselves until a movement fails', () => {
    const buffer = createBuffer({ text: 'a\nb\nc' });
    buffer.DefineMacro('mark', macroOf(['Insert', '#'], home));
    buffer.DefineMacro('all', macroOf(['PlayMacro', 'mark'], down, ['PlayMacro', 'all']));
    buffer.PlayMacro('all');
    expect(buffer).toHaveText('#a\n#b\n#c');
    buffer.Reset();
    expect(buffer.GetMacroNames()).toEqual(['mark', 'all']);
    expect(buffer.GetMacro('mark')).toBeInstanceOf(Macro);
    expect([buffer.RemoveMacro('mark'), buffer.RemoveMacro('mark')]).toEqual([true, false]);
    expect(() => buffer.PlayMacro('all')).toThrow('"mark"');
  });

  test('endless recursion is refused and leaves nothing', () => {
    const buffer = createBuffer();
    buffer.DefineMacro('loop', macroOf(['Insert', 'x'], ['PlayMacro', 'loop']));
    expect(() => buffer.PlayMacro('loop')).toThrow(/depth of more than 100/);
    buffer.PlayMacro(macroOf(['Insert', 'a']));
    expect(buffer).toHaveText('a');
  });
});

describe('eachLine', () => {
  const played = (text, ...steps) => {
    const buffer = createBuffer({ text });
    buffer.SelectAll();
    const { rounds } = buffer.PlayMacro(macroOf(...steps), { eachLine: true });
    return [buffer.GetText(), rounds];
  };

  test('starts each line at character 0, and passes over the empty last one', () => {
    expect(played('a\n\nb\n', ['Insert', '#'])).toEqual(['#a\n#\n#b\n', 3]);
    expect(played('a\nb', ['Insert', '#'])).toEqual(['#a\n#b', 2]);
    expect(played('', ['Insert', '#'])).toEqual(['', 0]);
  });

  test('keeps a search to its line, so that no line is edited for another', () => {
    const steps = [['SelectNextOccurrence', '='], ['MoveRight'], ['Insert', ' ']];
    expect(played('# a\n\nk=v\n', ...steps)).toEqual(['# a\n\nk= v\n', 1]);
    expect(played('# a\n\nk=v\n', ['PlayMacro', JSON.parse(JSON.stringify(macroOf(...steps)))])[0]).toBe(
      '# a\n\nk= v\n',
    );
    expect(played('-\naAa\n', ['ReplaceOccurrence', 'A', 'x', { matchCase: false }])).toEqual([
      '-\nxAa\n',
      1,
    ]);
  });

  test('lets a search leave its line if it names a line break or a range, and afterwards', () => {
    expect(played('a,\nb\n', ['ReplaceOccurrence', { $regexp: ',\\n', flags: '' }, ';\n'])[0]).toBe(
      'a;\nb\n',
    );
    expect(played('-\naa', ['ReplaceOccurrence', 'a', 'x', { within: [0, 4] }])[0]).toBe('-\nxx');
    const buffer = createBuffer({ text: '-\na' });
    buffer.PlayMacro(macroOf(['MoveToTopOfBuffer']), { eachLine: true });
    expect(buffer.PlayMacro(macroOf(['SelectNextOccurrence', 'a']))).toEqual({ rounds: 1 });
  });

  test('copes with rounds that add, delete and join lines', () => {
    expect(played('a\nb\n', ['Insert', '-\n'])).toEqual(['-\na\n-\nb\n', 2]);
    expect(played('a\nb', ['SetModificationCharacter', 1], ['Insert', '\n'])).toEqual(['a\n\nb\n', 2]);
    expect(played('a\n\nb\nc', ['DeleteLine'])).toEqual(['', 4]);
    expect(played('a\nb\nc\nd\n', ['SetModificationCharacter', 1], ['Delete'])).toEqual(['ab\ncd\n', 2]);
    expect(played('a\nb\nc\n', down, ['Insert', '>'])).toEqual(['a\n>b\n>c\n>', 3]);
  });

  test('goes on to the next line when a round fails', () => {
    const up = ['OffsetModificationPositionGuarded', -1, 0];
    expect(played('a\nb\nc', up, ['Insert', '#'])).toEqual(['#a\n#b\nc', 2]);
  });

  test('visits just the first lines that still exist, whatever lines come and go around them', () => {
    const edit = fc.tuple(fc.constantFrom('add', 'delete', 'change', 'split'), fc.nat(12));
    const property = fc.property(fc.array(fc.array(edit, { maxLength: 3 }), { minLength: 8 }), (plan) => {
      const names = [...'abcdefgh'];
      const buffer = createBuffer({ text: names.join('\n') + '\n', nodeSize: 2 });
      const waiting = new Set(names);
      buffer.ExpandWith('Visit', () => {
        const [name] = waiting;
        expect(buffer.GetLineText().replaceAll('*', '')).toBe(name);
        waiting.delete(name);
        for (const [kind, wanted] of plan.pop()) {
          const line = Math.min(wanted, buffer.GetLastLineIndex());
          const [start, text] = [buffer.GetOffset(line, 0), buffer.GetLineText(line)];
          if (kind === 'add') buffer.Replace(start, start, 'new\n');
          else if (line === buffer.GetLastLineIndex()) continue;
          else if (kind === 'change') buffer.Replace(start, start, '*');
          else if (kind === 'split') buffer.Replace(start + text.length, start + text.length, '\nnew');
          else {
            buffer.DeleteLine(line);
            waiting.delete(text.replaceAll('*', ''));
          }
        }
      });
      buffer.PlayMacro(macroOf(['Visit']), { eachLine: true });
      expect([...waiting]).toEqual([]);
    });
    fc.assert(property, { seed: 5, numRuns: 200 });
  });

  test('folds the edits of a long run, which still undoes, and leaves no tap', () => {
    const text = 'line\n'.repeat(20_000);
    const buffer = createBuffer({ text });
    const macro = macroOf(['BeginUndoGroup'], ['Insert', '#'], ['EndUndoGroup']);
    buffer.PlayMacro(macro, { eachLine: true });
    expect(buffer).toHaveText('#line\n'.repeat(20_000));
    expect(buffer.GetChangesBetween(0, buffer.GetRevision()).length).toBeLessThan(2100);
    expect(buffer.hooks.beforeChange.isUsed()).toBe(false);
    buffer.Undo();
    expect(buffer).toHaveText(text);
  });
});

test('the error of a misused command names its step', () => {
  const buffer = createBuffer({ text: 'a' });
  const play = () => buffer.PlayMacro(macroOf(['Insert', 'x'], ['DeleteLine', 7]));
  expect(play).toThrow(/^Step 2 of the macro, DeleteLine: There is no line 7/);
  expect(codeOf(play)).toBe('OUT_OF_RANGE');
  expect(buffer).toHaveText('a');
});
