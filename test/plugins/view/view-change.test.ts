import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createBuffer, definePlugin, openFile } from 'vipbuf';
import { describe, expect, it, onTestFinished } from 'vitest';
import { codeOf } from '../../support/index.js';

function watched(buffer = createBuffer({ text: 'a\n b\nc\nd\ne' })) {
  const view = buffer.CreateView({ rows: 2 });
  const heard = [];
  buffer.hooks.viewChange.tap('test', (each) => heard.push(each === view ? 'view' : 'other'));
  const during = (work) => (work(buffer, view), heard.splice(0).join());
  return { buffer, view, during };
}

describe('viewChange', () => {
  it.each([
    (buffer) => buffer.Insert('x'),
    (buffer) => buffer.MoveDown(),
    (buffer) => buffer.AddSelection(1, 0),
    (buffer) => buffer.SetBlockType('vertical'),
    (buffer) => buffer.SetOvertype(true),
    (buffer) => buffer.AddRange(0, 1),
    (buffer) => buffer.SetSyntaxRules({ numbers: true }),
    (buffer) => buffer.ClearSyntaxCache(),
    (buffer) => buffer.SetReadOnly(true),
    (buffer) => buffer.SetTabSize(3),
    (buffer) => buffer.Reset(),
    (buffer) => buffer.Transact({ record: false }, () => buffer.SetTabSize(3)),
    (buffer) => buffer.Transact({ history: false }, () => buffer.Replace(5, 5, 'x')),
    (buffer, view) => buffer.UndoGroup(() => (buffer.Insert('x'), buffer.AddRange(0, 1), view.scrollBy(1))),
    (buffer, view) => codeOf(() => buffer.UndoGroup(() => ((view.rows = 3), buffer.GetLineText(99)))),
    (buffer, view) =>
      codeOf(() => buffer.UndoGroup(() => (buffer.Insert('x'), view.getRows(), buffer.GetLineText(99)))),
    (buffer, view) => buffer.HandleKey('PageDown', view),
    (buffer, view) => buffer.HandleText('\n\n\n', view),
    (_, view) => view.fold(0, 1),
    (_, view) => view.scrollBy(1),
    (_, view) => view.reveal(4, 200),
    (_, view) => (view.topLine = 2),
    (_, view) => (view.leftColumn = 2),
    (_, view) => (view.columns = 9),
    (_, view) => (view.wordWrap = true),
    (_, view) => (view.measure = () => 1),
  ])('fires once for %s', (cause) => expect(watched().during(cause)).toBe('view'));

  it.each([
    (buffer) => buffer.MoveUp(),
    (buffer) => buffer.SetReadOnly(false),
    (buffer) => buffer.AddRange(0, 1, { layer: '.mine' }),
    (buffer) => codeOf(() => buffer.UndoGroup(() => (buffer.Insert('x'), buffer.GetLineText(99)))),
    (_, view) => (view.getRows(), view.reveal(), view.scrollBy(-1), view.unfold(0), view.focus()),
    (_, view) => Object.assign(view, { rows: 2, topLine: 0, leftColumn: 0 }),
    (buffer, view) => (view.close(), buffer.Insert('x')),
  ])('does not fire for %s', (cause) => expect(watched().during(cause)).toBe(''));

  it('fires once for Revert', () => {
    const folder = mkdtempSync(join(tmpdir(), 'vipbuf-'));
    const path = join(folder, 'file.txt');
    writeFileSync(path, 'old');
    const { buffer, during } = watched(openFile(path));
    onTestFinished(() => (buffer.Close(), rmSync(folder, { recursive: true })));
    writeFileSync(path, 'new text');
    expect(during(() => buffer.Revert())).toBe('view');
  });

  it('tells only the views that a cause bears on', () => {
    const { buffer, during } = watched();
    const other = buffer.CreateView({ ownCursor: true });
    const causes = [
      () => other.fold(0, 1),
      () => (other.selections.blockType = 'vertical'),
      () => other.focus(),
      () => buffer.MoveDown(),
      () => buffer.Insert('x'),
      () => other.close(),
    ];
    expect(causes.map(during).join(' ')).toBe('other other view,other other view,other view');
  });

  it('waits for what other listeners do in answer', () => {
    const { buffer, view, during } = watched();
    buffer.hooks.afterChange.tap('hint', () => buffer.SetRanges('hint', [{ from: 0, to: 0, before: '>' }]));
    let drawn;
    buffer.hooks.viewChange.tap('draw', () => (drawn = view.getRows()[0].text));
    expect([during(() => buffer.Insert('x')), drawn]).toEqual(['view', '>xa']);
  });

  it('goes on after the plugin that listened first is unloaded', () => {
    const early = definePlugin({
      name: 'early',
      apply: (buffer) => buffer.hooks.viewChange.tap('early', () => {}),
    });
    const { buffer, during } = watched(createBuffer({ text: 'a', plugins: [early] }));
    buffer.UnloadPlugin('early');
    expect([() => buffer.AddRange(0, 1), () => buffer.Insert('x')].map(during)).toEqual(['view', 'view']);
  });

  it('stops a listener that keeps changing the view', () => {
    const { buffer, view } = watched();
    const errors = [];
    buffer.hooks.error.tap('test', ({ code }) => errors.push(code));
    buffer.hooks.viewChange.tap('grow', () => view.rows++);
    buffer.Insert('x');
    expect(errors).toEqual(['TOO_LARGE']);
  });
});
