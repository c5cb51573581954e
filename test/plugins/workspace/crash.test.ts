import {
  appendFileSync,
  cpSync,
  existsSync,
  linkSync,
  readFileSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createWorkspace, openFile, VipbufError } from 'vipbuf';
import { storedInodeOf } from '../../../src/storage/inode.js';
import { builtEntry, codeOf, memoryFolder, root, temporaryFolder } from '../../support/index.js';
import { FaultyDisk } from '../file/faulty-disk.js';
import { contentsOf, NAMES, runAndKill, textsWith, threeFiles } from '../file/kill-points.js';
import { intercept, io, skipSyncs, systemError, textOf } from '../file/support.js';

const [OLD, NEW] = [textsWith('old'), textsWith('new')];
const pathsIn = (folder) => NAMES.map((name) => join(folder, name));

function read(path, options) {
  const buffer = openFile(path, options);
  const text = buffer.GetText();
  buffer.Close({ discard: true });
  return text;
}

/** Opens one file of what a crash left, and returns what all files then hold. */
function recover(folder, which, where) {
  const paths = pathsIn(folder);
  const before = contentsOf(folder);
  const previewed = paths.map((path) => read(path, { readOnly: true }));
  expect(contentsOf(folder), where).toEqual(before);
  read(paths[which], { journal: false });
  const texts = paths.map(textOf);
  expect([OLD, NEW], where).toContainEqual(texts);
  expect(previewed, where).toEqual(texts);
  const opened = paths.map((path) => read(path));
  expect(Object.values(contentsOf(folder)), where).toEqual(texts);
  return { texts, opened };
}

/** The remains are a copy, in which no backup would be restored. This gives each backup its file's inode. */
function passOffAsOriginal(folder) {
  for (const path of pathsIn(folder)) {
    const backup = path.replace(/(\w\.txt)$/, '.$1.vipbuf-old');
    const inode = `"inode":${JSON.stringify(storedInodeOf(io.lstat(path)))}`;
    if (existsSync(backup)) writeFileSync(backup, textOf(backup).replace(/"inode":\{.*?\}/, inode));
  }
}

/** A record that was cut short is given a moment to grow, unless it is old. */
function age(folder) {
  for (const name of Object.keys(contentsOf(folder)))
    if (name.endsWith('-commit')) utimesSync(join(folder, name), 1, 1);
}

describe.each([
  ['once', false],
  ['for good', true],
])('the disk fails %s, at each step of saveAll in turn', (_, forGood) => {
  test.each(['renamed', 'one in place, lazy', 'without links'])(
    '%s',
    (way) => {
      const top = memoryFolder();
      skipSyncs();
      if (way === 'without links')
        intercept('link', () => {
          throw systemError('EPERM');
        });
      const seen = new Set();
      let step = 0;
      for (let failed = true; failed; step++) {
        const { folder, paths } = threeFiles(join(top, `run-${step}`));
        if (way.includes('in place')) linkSync(paths[1], join(top, `link-${step}`));
        const workspace = createWorkspace({ lazyAbove: way.includes('lazy') ? 0 : undefined });
        const buffers = paths.map((path) => workspace.open(path));
        for (const buffer of buffers) buffer.Replace(0, 3, 'new');
        for (const buffer of buffers) buffer.Flush();
        const disk = new FaultyDisk(folder, step, forGood);
        let outcome = 'saved';
        try {
          workspace.saveAll();
        } catch (error) {
          if (!(error instanceof VipbufError)) throw error;
          outcome = error.message;
        } finally {
          disk.unplug();
        }
        ({ failed } = disk);
        if (outcome.includes('No file was changed')) expect(paths.map(textOf), `step ${step}`).toEqual(OLD);
        // After a failure that passes, the save itself has put all right. Only a power cut can show more.
        const kept = forGood ? ['written', 'synced'] : ['synced'];
        const crashes = kept.flatMap((names) => kept.map((bytes) => ({ names, bytes })));
        for (const { names, bytes } of disk.distinct(crashes)) {
          const [remains, where] = [join(top, 'remains'), `step ${step}, ${names} names, ${bytes} bytes`];
          disk.leave(remains, { names, bytes });
          const shape = Object.entries(contentsOf(remains)).map(([name, text]) =>
            name.includes('.vipbuf') || name.endsWith('.log') ? [name, text.split('\n').length, !text] : text,
          );
          const state = JSON.stringify([shape, outcome === 'saved']);
          if (!seen.has(state)) {
            passOffAsOriginal(remains);
            age(remains);
            const { texts, opened } = recover(remains, seen.size % 3, where);
            if (outcome === 'saved') expect(texts, where).toEqual(NEW);
            // Flushed work is in the files or still in their journals.
            expect(opened, where).toEqual(NEW);
          }
          seen.add(state);
          rmSync(remains, { recursive: true });
        }
        disk.dispose();
        // Once the disk works again, so does the workspace.
        age(folder);
        workspace.saveAll();
        workspace.close();
        expect(paths.map(textOf), `step ${step}`).toEqual(NEW);
      }
      expect(step).toBeGreaterThan(100);
    },
    120_000,
  );
});

test('a process is killed all through saveAll, and opening any one file leaves all old or all new', async () => {
  const program = `import { createWorkspace } from ${JSON.stringify(builtEntry)};
    const workspace = createWorkspace();
    for (const path of process.argv.slice(1)) workspace.open(path).Replace(0, 3, 'new');
    workspace.saveAll();`;
  const found = [];
  for (let [moment, killed] = [0, true]; killed; moment += 2) {
    const { folder, paths } = threeFiles();
    linkSync(paths[1], join(temporaryFolder(), 'link'));
    killed = await runAndKill(['--input-type=module', '-e', program, ...paths], moment);
    found.push(recover(folder, moment % 3, `moment ${moment}`).texts[0].slice(0, 3));
  }
  expect(found.join(' ')).toMatch(/^(old ){3,}(new ?){3,}$/);
}, 120_000);

describe('a record of version 1', () => {
  // Its owner is on another host, and so counts as alive.
  const options = { takeOver: true };

  function fixture() {
    const folder = temporaryFolder();
    cpSync(join(root, 'test/fixtures/commit-v1'), folder, { recursive: true });
    for (const path of pathsIn(folder)) utimesSync(path, 1_700_000_000, 1_700_000_000);
    return { folder, paths: pathsIn(folder), record: join(folder, 'one/.a.txt.vipbuf-commit') };
  }

  test.each([0, 1, 2])('is taken back, or if it is done finished, by opening file %i', (which) => {
    for (const [ending, texts] of [
      ['', OLD],
      ['done\n', NEW],
    ]) {
      const { folder, paths, record } = fixture();
      appendFileSync(record, ending);
      expect(codeOf(() => openFile(paths[which]))).toBe('OCCUPIED');
      read(paths[which], options);
      expect(Object.values(contentsOf(folder))).toEqual(texts);
    }
  });

  test.each([
    ['of a later version', (text) => text.replace('commit 1', 'commit 2'), 'a later version'],
    ['that is damaged', (text) => text.slice(0, 60), '.a.txt.vipbuf-old-1'],
  ])('one %s changes no file, and gives a warning', (_, spoil, warning) => {
    const { folder, paths, record } = fixture();
    writeFileSync(record, spoil(readFileSync(record, 'utf8')));
    age(folder);
    const buffer = openFile(paths[0], options);
    buffer.Close();
    expect([paths.map(textOf), buffer.GetFileInfo().warnings]).toEqual([
      NEW,
      [expect.stringContaining(warning)],
    ]);
  });
});
