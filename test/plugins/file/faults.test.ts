import {
  chmodSync,
  existsSync,
  linkSync,
  mkdirSync,
  readdirSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openFile, VipbufError } from 'vipbuf';
import { storedInodeOf } from '../../../src/storage/inode.js';
import { standInFor } from '../../../src/storage/state-folder.js';
import { memoryFolder } from '../../support/index.js';
import { FaultyDisk } from './faulty-disk.js';
import { asUser, become, io, isRoot, MEMBER, OWNER, shareWithGroup, textOf } from './support.js';

const KILL = { names: 'written', bytes: 'written' };
const POWER_CUTS = [
  { names: 'synced', bytes: 'synced' },
  { names: 'written', bytes: 'synced' },
  { names: 'synced', bytes: 'written' },
];

/** Types one letter after another, and notes which of them the file layer has promised to keep. */
class Writer {
  typed = '';
  promised = '';
  /** What the file may start with: what the last save wrote, or a later one that failed. */
  saved = [''];

  constructor(path, options) {
    this.reopen = () => this.try(() => (this.buffer = openFile(path, options)));
  }

  async try(work) {
    try {
      await work();
      return true;
    } catch (error) {
      if (!(error instanceof VipbufError)) throw error;
      return false;
    }
  }

  type(letter) {
    return this.try(() => {
      this.buffer.Replace(this.typed.length, this.typed.length, letter);
      this.typed += letter;
    });
  }

  async flush() {
    if (await this.try(() => this.buffer.Flush())) this.promised = this.typed;
  }

  async save(meanwhile) {
    const { typed } = this;
    this.saved.push(typed);
    const saving = this.try(() => (meanwhile ? this.buffer.SaveAsync() : this.buffer.Save()));
    await meanwhile?.();
    if (!(await saving)) return;
    this.saved = [typed];
    if (typed.length > this.promised.length) this.promised = typed;
  }
}

const SCENARIOS = {
  async flush(writer) {
    for (const letter of 'abc') {
      await writer.type(letter);
      await writer.flush();
    }
  },
  async save(writer) {
    await writer.type('a');
    await writer.flush();
    await writer.type('b');
    await writer.save();
    await writer.type('c');
    await writer.flush();
  },
  async 'save in the background'(writer) {
    await writer.type('a');
    await writer.flush();
    await writer.save(() => Promise.all([writer.type('b'), writer.flush()]));
    await writer.type('c');
    await writer.flush();
  },
};

const SMALL = 'old text\n';
/** Too big to be known by all of its bytes. */
const BIG = SMALL.repeat(15_000);

const fileIn = (folder) => join(folder, 'files/text.txt');
const backupIn = (folder) => join(folder, 'files/.text.txt.vipbuf-old');
const namesIn = (folder) => readdirSync(folder, { recursive: true }).filter((name) => name.includes('/'));
const optionsFor = (folder, way) => ({
  lazyAbove: way.includes('lazy') ? 0 : undefined,
  stateFolder: way.includes('state folder') && join(folder, 'state'),
});

/** The remains are a copy. This makes them what the crash would have left in the folder itself. */
function passOffAsOriginal(remains, original) {
  const [was, now] = [original, remains].map((each) => basename(standInFor(fileIn(each), each)));
  for (const name of readdirSync(join(remains, 'state')))
    renameSync(join(remains, 'state', name), join(remains, 'state', name.replace(was, now)));
  if (!existsSync(backupIn(remains))) return;
  const inode = `"inode":${JSON.stringify(storedInodeOf(io.lstat(fileIn(remains))))}`;
  writeFileSync(backupIn(remains), textOf(backupIn(remains)).replace(/"inode":\{.*?\}/, inode));
}

function withoutSyncs(work) {
  const { sync } = io;
  io.sync = () => {};
  try {
    work();
  } finally {
    io.sync = sync;
  }
}

/** Opens what a crash left twice, and holds it against the promise. */
function checkRemains(folder, rest, way, { typed, promised, saved }, where) {
  const path = fileIn(folder);
  const found = [];
  const openAs = (user) =>
    asUser(user, () => {
      const buffer = openFile(path, optionsFor(folder, way));
      const text = buffer.GetText();
      const onDisk = textOf(path);
      expect(text.endsWith(rest) && onDisk.endsWith(rest), where).toBe(true);
      expect(saved, where).toContain(onDisk.slice(0, -rest.length));
      buffer.Close();
      return text.slice(0, -rest.length);
    });
  const writer = way.includes('second user') ? MEMBER : undefined;
  // The owner comes first and finds a whole file. The writer's work still waits for the writer.
  if (writer) openAs(OWNER);
  for (let round = 0; round < 2; round++) found.push(openAs(writer));
  expect(found[1], where).toBe(found[0]);
  expect(
    typed.startsWith(found[0]) && found[0].startsWith(promised),
    `${where}: "${found[0]}" for "${promised}"`,
  ).toBe(true);
  const strays = way.includes('state folder') ? /\/\.|^files.(?!text.txt$)/ : /\/\./;
  expect(
    namesIn(folder).filter((name) => strays.test(name)),
    where,
  ).toEqual([]);
}

/** In a copy no backup is restored. A whole text is in the file, or in a backup that a warning names. */
function checkCopy(folder, rest, way, { saved }, where) {
  const path = fileIn(folder);
  const before = textOf(path);
  const buffer = openFile(path, optionsFor(folder, way));
  const kept = `${backupIn(folder)}-1`;
  const isNamed = buffer.GetFileInfo().warnings.some((warning) => warning.includes(kept));
  buffer.Close();
  expect(textOf(path), where).toBe(before);
  expect(
    saved.map((start) => start + rest),
    where,
  ).toContain(textOf(isNamed ? kept : path));
}

/** Runs `work` once for each of its calls to the system, failing that one. */
async function failEachStep(forGood, way, rest, prepare, work) {
  const top = memoryFolder();
  chmodSync(top, 0o755);
  const user = way.includes('second user') ? MEMBER : undefined;
  let step = 0;
  for (let failed = true; failed; step++) {
    const folder = join(top, `run-${step}`);
    for (const part of ['files', 'state']) mkdirSync(join(folder, part), { recursive: true });
    const path = fileIn(folder);
    writeFileSync(path, rest);
    if (way.includes('in place')) linkSync(path, join(top, `link-${step}`));
    if (user) shareWithGroup(path);
    const writer = new Writer(path, optionsFor(folder, way));
    const back = user && become(user);
    let disk;
    try {
      await prepare(writer, path);
      disk = new FaultyDisk(folder, step, forGood);
      await work(writer).finally(() => disk.unplug());
    } finally {
      back?.();
    }
    failed = disk.failed;
    for (const crash of disk.distinct([KILL, ...POWER_CUTS])) {
      const remains = join(top, 'remains');
      disk.leave(remains, crash);
      if (!way.includes('copied')) passOffAsOriginal(remains, folder);
      const check = way.includes('copied') ? checkCopy : checkRemains;
      withoutSyncs(() => check(remains, rest, way, writer, `step ${step}, ${JSON.stringify(crash)}`));
      rmSync(remains, { recursive: true });
    }
    disk.dispose();
    // Once the disk works again, so does the buffer.
    if (writer.buffer) {
      withoutSyncs(() => asUser(user, () => [writer.buffer.Save(), writer.buffer.Close()]));
      expect(textOf(path).slice(0, writer.typed.length + 3)).toBe(`${writer.typed}old`);
    }
  }
  expect(step).toBeGreaterThan(20);
}

describe.each([
  ['once', false],
  ['for good', true],
])('the disk fails %s, at each step in turn', (_, forGood) => {
  test.each([
    ['flush', 'rename', SMALL],
    ['save', 'rename', SMALL],
    ['save', 'in place', SMALL],
    ['save', 'in place, lazy', BIG],
    ['save in the background', 'rename, lazy', BIG],
    ['save in the background', 'in place', SMALL],
    ['save in the background', 'rename, state folder', SMALL],
    ['save', 'in place, state folder', SMALL],
    ['save', 'in place, copied', SMALL],
    ...(isRoot ? [['save', 'second user', SMALL]] : []),
  ])('%s, %s', async (scenario, way, rest) => {
    await failEachStep(forGood, way, rest, (writer) => writer.reopen(), SCENARIOS[scenario]);
  });

  test('recovery from a half-written file and a torn journal', async () => {
    await failEachStep(
      forGood,
      'rename',
      SMALL,
      async (writer, path) => {
        await writer.reopen();
        await writer.type('a');
        await writer.flush();
        const { journal } = writer.buffer.GetFileInfo();
        writer.buffer.Close();
        writer.buffer = undefined;
        writeFileSync(journal, '0badf00d [1,1,"x', { flag: 'a' });
        renameSync(path, join(path, '../.text.txt.vipbuf-old'));
        writeFileSync(join(path, '../.text.txt.vipbuf-old'), '\nvipbuf backup 9 ".text.txt.vipbuf-new"\n', {
          flag: 'a',
        });
        writeFileSync(join(path, '../.text.txt.vipbuf-new'), `a${SMALL}`);
        writeFileSync(path, 'aoldtext\n');
      },
      async (writer) => {
        if (!(await writer.reopen())) return;
        await writer.type('b');
        await writer.flush();
      },
    );
  });
});
