// The standard plugins' commands that take functions or give iterators.
import { createBuffer, lines, Macro } from 'vipbuf';
import { describe, expect, test } from 'vitest';
import { doUntilBegun, setups, valueOf } from './support.js';

describe.each(setups)('a macro %s', (_, setup) => {
  const create = (text) => createBuffer({ text, plugins: [lines] });

  test.each([
    'return buffer.MapLines((text, line) => `${line}:${text.toUpperCase()}`)',
    'return buffer.FilterLines((text, line) => line % 3 > 0)',
    'return buffer.ReplaceAll(/(\\w)=(x)?/, (all, key, x, offset, text) => [key, x, offset, text.length].join())',
    'return buffer.ReplaceAll(/(?<key>\\w)=/, (...all) => all.at(-1).key + all.at(-2).length)',
    'return buffer.ReplaceAll("=", (all, offset) => offset)',
    'buffer.SelectAll(); buffer.RunSubOnSelection((text) => text.replaceAll("=", ": "))',
    'return [...buffer.FindAll(/(?<key>\\w)=/)].map((hit) => [hit.line, hit.groups[0], hit.groups.key])',
    'buffer.AddSelection(2, 0, 2, 1); buffer.ForEachSelection((_, index) => buffer.Insert(`<${index}>`))',
    'let n = 0; for (const line of buffer.Lines()) n += line.length; return n',
  ])('%s does what it does on the host', (code) => {
    const text = 'k=v é\n\nj=x 😀\n'.repeat(2000);
    const [direct, sandboxed] = [create(text), create(text)];
    const expected = new Function('buffer', code)(direct);
    expect(valueOf(sandboxed.Do(code, { ...setup, timeoutMs: 60_000 }))).toEqual(expected);
    expect(sandboxed.GetText() === direct.GetText()).toBe(true);
  });

  test('an error in a batch has its place, and takes back all', () => {
    const buffer = create('a\nb');
    const { error } = buffer.Do('buffer.MapLines((text, line) =>\n  line ? null.x : "c")', setup);
    expect(error).toMatchObject({
      code: 'MACRO_FAILED',
      line: 2,
      column: setup.engine === 'quickjs' ? 14 : 15,
    });
    expect(buffer).toHaveText('a\nb');
  });

  test('a runaway regex passed to a search ends, and cannot be caught', () => {
    const buffer = create(`${'a'.repeat(40)}!b`);
    const code = 'buffer.Insert("a"); buffer.Begun(); try { buffer.ReplaceAll(/^(a+)+\\1b/, "") } catch {}';
    expect(doUntilBegun(buffer, code, { ...setup, timeoutMs: 200 }).error.code).toBe('TIMEOUT');
    expect(buffer.GetLength()).toBe(42);
  });

  test.each([
    'buffer.ReplaceAll("a", "x".repeat(1e5))',
    'buffer.MapLines(() => "x".repeat(1e3))',
    'for (;;) { buffer.SelectAll(); buffer.RunSubOnSelection((text) => text + text) }',
    'buffer.PlayMacro({ version: 1, plugins: [], steps: [{ command: "Insert", args: ["x".repeat(1e3)] }] }, { times: 1e9 })',
  ])('the text that %s makes is bounded', (code) => {
    const buffer = create('a\n'.repeat(20_000));
    expect(buffer.Do(code, { ...setup, memoryMb: 8, timeoutMs: 60_000 }).error.code).toBe('MACRO_MEMORY');
    expect(buffer.GetLength()).toBe(40_000);
  });

  test('allow and readOnly bind a command that runs others by name', () => {
    const buffer = create('');
    const allow = ['RunAtEachSelection'];
    expect(buffer.Do('buffer.RunAtEachSelection("Insert", "x")', { ...setup, allow }).ok).toBe(false);
    expect(
      buffer.Do('buffer.RunAtEachSelection("MarkBufferAsEdited")', { ...setup, readOnly: true }).ok,
    ).toBe(false);
    expect(buffer.IsBufferMarkedAsEdited()).toBe(false);
  });

  test('a recorded macro crosses as its JSON, and allow binds its steps', () => {
    const buffer = create('');
    buffer.StartRecording();
    buffer.Insert('a');
    const args = buffer.StopRecording();
    expect(Macro.from(valueOf(buffer.Do('buffer.PlayMacro(args); return args', { ...setup, args })))).toEqual(
      args,
    );
    expect(buffer.Do('buffer.PlayMacro(args)', { ...setup, args, allow: ['PlayMacro'] }).ok).toBe(false);
    expect(buffer).toHaveText('aa');
  });
});
