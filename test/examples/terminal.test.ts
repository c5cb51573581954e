// Runs examples/terminal in a real pseudo-terminal, which tmux provides.
import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { openFile } from 'vipbuf';
import { root, temporaryFolder } from '../support/index.js';
import { hasTool } from '../support/tools.js';

const EDITOR = join(root, 'examples/terminal/editor.js');
const hasTmux = hasTool('tmux', { flag: '-V' });
const eventually = (read) => expect.poll(read, { timeout: 30_000, interval: 25 });

// The shell outlives the editor, to show how it ended and what it left of the terminal.
const SCRIPT = `before=$(stty -g)
sh -c 'echo $$ >"$0"; exec "$@"' "$@"
code=$?
[ "$before" = "$(stty -g)" ] && modes=restored || modes=changed
echo "exit $code, modes $modes"
read line`;

function fileWith(content, name = 'notes.txt') {
  const path = join(temporaryFolder(), name);
  writeFileSync(path, content);
  return path;
}

let stateHome;
beforeEach(() => {
  stateHome = temporaryFolder();
});

function edit(path) {
  const folder = temporaryFolder();
  const tmux = (...args) =>
    execFileSync('tmux', ['-u', '-f', '/dev/null', '-S', join(folder, 'socket'), ...args], {
      encoding: 'utf8',
    });
  const pidFile = join(folder, 'pid');
  const command = [
    'env',
    `XDG_STATE_HOME=${stateHome}`,
    'sh',
    '-c',
    SCRIPT,
    'sh',
    pidFile,
    process.execPath,
    EDITOR,
    path,
  ];
  tmux('new-session', '-d', '-x', '80', '-y', '12', ...command);
  onTestFinished(async () => {
    const running = !screen().includes(', modes ');
    if (running) kill('SIGKILL');
    await shows(', modes ');
    tmux('kill-server');
  });
  const screen = () => tmux('capture-pane', '-p');
  const shows = (text) => eventually(screen).toContain(text);
  const kill = (signal) => process.kill(Number(readFileSync(pidFile, 'utf8')), signal);
  return {
    tmux,
    screen,
    shows,
    kill,
    press: (...keys) => tmux('send-keys', ...keys),
    type: (text) => tmux('send-keys', '-l', text),
    paste(text) {
      writeFileSync(join(folder, 'paste'), text);
      tmux('load-buffer', join(folder, 'paste'));
      tmux('paste-buffer', '-p');
    },
    state: (format) => tmux('display-message', '-p', format).trim(),
  };
}

async function opened(path) {
  const editor = edit(path);
  await editor.shows('Ln 1');
  return editor;
}

const numbered = (count) => Array.from({ length: count }, (_, index) => `row ${index + 1}\n`).join('');

describe.skipIf(!hasTmux)(hasTmux ? 'the terminal editor' : 'the terminal editor (tmux is missing)', () => {
  test('edits, undoes and saves, keeping the bytes that it did not touch', async () => {
    const path = fileWith('one\r\ntwo\r\n');
    const editor = await opened(path);
    editor.press('Down', 'End');
    editor.type(' 日本, É!');
    await editor.shows('two 日本, É!');
    await eventually(() => editor.state('#{cursor_y} #{cursor_x}')).toBe('1 12');
    editor.press('Enter', 'x', 'BSpace', 'y', 'C-Home', 'S-Right', 'DC', 'C-z', 'C-s');
    await editor.shows('Saved.');
    expect(readFileSync(path, 'utf8')).toBe('one\r\ntwo 日本, É!\r\ny\r\n');
    editor.press('C-q');
    await editor.shows('exit 0, modes restored');
    expect(editor.state('#{alternate_on} #{cursor_flag} #{wrap_flag}')).toBe('0 1 1');
    expect(readdirSync(join(path, '..'))).toEqual(['notes.txt']);
  });

  test('saves under another name, and asks before replacing a file', async () => {
    const path = fileWith('ours\n');
    const other = fileWith('theirs\n', 'other.txt');
    const editor = await opened(path);
    editor.press('x', 'C-o', other, 'Enter');
    await editor.shows('Replace it?');
    expect(readFileSync(other, 'utf8')).toBe('theirs\n');
    editor.press('y');
    await editor.shows(' other.txt  Ln 1');
    expect([path, other].map((each) => readFileSync(each, 'utf8'))).toEqual(['ours\n', 'xours\n']);
  });

  test('finds text, finds it again, and goes to a line', async () => {
    const editor = await opened(fileWith(numbered(300)));
    editor.press('C-f', 'row 25', 'Enter');
    await editor.shows('Ln 25/301, Col 7');
    editor.press('C-g');
    await editor.shows('Ln 250/301');
    expect(editor.screen()).toContain('row 251');
    editor.press('C-f', 'absent', 'Enter');
    await editor.shows('Not found: absent');
    editor.press('C-l', '999', 'Enter');
    await editor.shows('There is no line 999.');
    editor.press('C-l', '100', 'Enter');
    await editor.shows('row 100');
  });

  test('keys that are typed ahead of a search act on its match', async () => {
    const editor = await opened(fileWith('a cat\n'));
    editor.press('C-f', 'cat', 'Enter', 'dog');
    await editor.shows('a dog');
  });

  test('comes back with the work after kill -9', async () => {
    const path = fileWith('saved\n');
    const first = await opened(path);
    first.type('not yet ');
    await eventually(() => {
      const preview = openFile(path, {
        readOnly: true,
        previewRecovery: true,
        stateFolder: join(stateHome, 'vipbuf'),
      });
      const text = preview.GetText();
      preview.Close();
      return text;
    }).toBe('not yet saved\n');
    first.kill('SIGKILL');
    await first.shows('exit 137');
    expect(readFileSync(path, 'utf8')).toBe('saved\n');

    const second = edit(path);
    await second.shows('Recovered unsaved work.');
    expect(second.screen()).toMatch(/^not yet saved$[^]*\[edited\]/m);
    second.press('C-q', 'y');
    await second.shows('exit 0');
    expect(readFileSync(path, 'utf8')).toBe('not yet saved\n');
  });

  test('a signal restores the terminal and keeps the work, which quitting can discard', async () => {
    const path = fileWith('text\n');
    const first = await opened(path);
    first.type('new ');
    await first.shows('new text');
    first.kill('SIGTERM');
    await first.shows('exit 143, modes restored');
    expect(first.state('#{alternate_on}')).toBe('0');

    const second = edit(path);
    await second.shows('new text');
    second.press('C-q', 'n');
    await second.shows('exit 0');
    expect(readFileSync(path, 'utf8')).toBe('text\n');
    expect(readdirSync(join(path, '..'))).toEqual(['notes.txt']);
  });

  test('shows a big file without counting it, and stops a long search', async () => {
    const path = fileWith(`first\n${'some words in a line of a log\n'.repeat(2_000_000)}`);
    const editor = await opened(path);
    expect(editor.screen()).toMatch(/^first\n[^]* Ln 1, Col 1 /);
    editor.press('C-f', 'absent', 'Enter', 'C-c');
    await editor.shows('Stopped.');
    editor.type('the ');
    await editor.shows('the first');
  });

  test('a paste is text, not keys, and one undo step', async () => {
    const path = fileWith('');
    const editor = await opened(path);
    editor.paste('a\tb\n\x11\x1b[Ac\x1b[');
    editor.press('C-s');
    await editor.shows('Saved.');
    expect(readFileSync(path, 'utf8')).toBe('a\tb\n\x11\x1b[Ac\x1b[');
    editor.press('C-z');
    await editor.shows('Ln 1/1, Col 1');
  });

  test('follows the size of the terminal', async () => {
    const editor = await opened(fileWith(`${'word '.repeat(10)}end\n${numbered(40)}`));
    expect(editor.screen()).not.toContain('row 20');
    editor.press('C-w');
    editor.tmux('resize-window', '-x', '30', '-y', '30');
    await editor.shows('row 20');
    expect(editor.screen().split('\n')[1]).toBe('word word word word end');
  });

  test("escape sequences in the text and in the file's name are shown, not obeyed", async () => {
    const title = '\x1b]2;title\x07';
    const path = fileWith(`${title}\x1b[2J\u009b31m\n`, `${title}\n.txt`);
    const editor = await opened(path);
    expect(editor.screen()).toContain('␛]2;title␇␛[2J�31m');
    expect(editor.screen()).toContain('␛]2;title␇␊.txt');
    const second = edit(path);
    await second.shows('exit 2');
    expect(second.screen().replaceAll('\n', '')).toContain('␛]2;title␇');
    for (const each of [editor, second]) expect(each.state('#{pane_title}')).not.toBe('title');
  });

  test('a file that is open elsewhere is refused plainly', async () => {
    const path = fileWith('text\n');
    await opened(path);
    const second = edit(path);
    await second.shows('exit 2, modes restored');
    expect(second.screen()).toMatch(/^OCCUPIED: /);
    expect(second.screen()).not.toContain('    at ');
  });

  test("asks before saving over another program's change", async () => {
    const path = fileWith('ours\n');
    const editor = await opened(path);
    editor.type('all ');
    await editor.shows('all ours');
    writeFileSync(path, 'theirs, longer\n');
    await editor.shows('Another program has changed the file.');
    editor.press('C-s');
    await editor.shows('FILE_CHANGED');
    editor.press('n');
    await editor.shows('^S Save');
    expect(readFileSync(path, 'utf8')).toBe('theirs, longer\n');
    editor.press('C-s', 'y');
    await editor.shows('Saved.');
    expect(readFileSync(path, 'utf8')).toBe('all ours\n');
  });

  test('survives a big file being rewritten under it, and loads it anew', async () => {
    const path = fileWith('an old line of a log\n'.repeat(1_000_000));
    const editor = await opened(path);
    writeFileSync(path, 'new\n');
    editor.press('C-l', '500000', 'Enter');
    await eventually(editor.screen).toMatch(/FILE_CHANGED|Another program/);
    editor.press('C-r');
    await eventually(editor.screen).toMatch(/^new$/m);
  });
});

test('the terminal editor refuses to run without a terminal', () => {
  const path = join(temporaryFolder(), 'new.txt');
  const { status, stderr } = spawnSync(process.execPath, [EDITOR, path], { encoding: 'utf8' });
  expect([status, stderr, existsSync(path)]).toEqual([2, 'This editor needs a terminal.\n', false]);
});
