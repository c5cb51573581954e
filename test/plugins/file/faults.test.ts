import { linkSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openFile, VipbufError } from 'vipbuf';
import { temporaryFolder } from '../../support/index.js';
import { FaultyDisk } from './faulty-disk.js';
import { io, textOf } from './support.js';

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

/** Opens what a crash left twice, and holds it against the promise. */
function checkRemains(folder, rest, options, { typed, promised, saved }, where) {
  const path = join(folder, 'text.txt');
  const found = [];
  const { sync } = io;
  io.sync = () => {};
  for (let round = 0; round < 2; round++) {
    const buffer = openFile(path, options);
    const text = buffer.GetText();
    const onDisk = textOf(path);
    expect(text.endsWith(rest) && onDisk.endsWith(rest), where).toBe(true);
    expect(saved, where).toContain(onDisk.slice(0, -rest.length));
    found.push(text.slice(0, -rest.length));
    buffer.Close();
  }
  io.sync = sync;
  expect(found[1], where).toBe(found[0]);
  expect(
    typed.startsWith(found[0]) && found[0].startsWith(promised),
    `${where}: "${found[0]}" for "${promised}"`,
  ).toBe(true);
  expect(
    readdirSync(folder).filter((name) => name.startsWith('.')),
    where,
  ).toEqual([]);
  rmSync(folder, { recursive: true });
}

/** Runs `work` once for each of its calls to the system, failing that one. */
async function failEachStep(forGood, prepare, work, check) {
  const top = temporaryFolder();
  let step = 0;
  for (let failed = true; failed; step++) {
    const folder = join(top, `run-${step}`);
    mkdirSync(folder);
    const writer = await prepare(join(folder, 'text.txt'), top);
    const disk = new FaultyDisk(folder, step, forGood);
    await work(writer).finally(() => disk.unplug());
    failed = disk.failed;
    const seen = new Set();
    for (const crash of [KILL, ...POWER_CUTS]) {
      const remains = join(top, 'remains');
      disk.leave(remains, crash);
      const state = readdirSync(remains)
        .map((name) => name + readFileSync(join(remains, name), 'latin1'))
        .join();
      if (seen.has(state)) rmSync(remains, { recursive: true });
      else check(remains, writer, `step ${step}, ${JSON.stringify(crash)}`);
      seen.add(state);
    }
    disk.dispose();
    // Once the disk works again, so does the buffer.
    if (writer.buffer) {
      const { sync } = io;
      io.sync = () => {};
      writer.buffer.Save();
      writer.buffer.Close();
      io.sync = sync;
      expect(textOf(join(folder, 'text.txt')).slice(0, writer.typed.length + 3)).toBe(`${writer.typed}old`);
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
  ])('%s, %s', async (scenario, way, rest) => {
    const options = way.endsWith('lazy') ? { lazyAbove: 0 } : {};
    await failEachStep(
      forGood,
      async (path, top) => {
        writeFileSync(path, rest);
        if (way.startsWith('in place')) linkSync(path, join(top, `link-${Math.random()}`));
        const writer = new Writer(path, options);
        await writer.reopen();
        return writer;
      },
      SCENARIOS[scenario],
      (folder, writer, where) => checkRemains(folder, rest, options, writer, where),
    );
  });

  test('recovery from a half-written file and a torn journal', async () => {
    await failEachStep(
      forGood,
      async (path) => {
        writeFileSync(path, SMALL);
        const writer = new Writer(path, {});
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
        return writer;
      },
      async (writer) => {
        if (!(await writer.reopen())) return;
        await writer.type('b');
        await writer.flush();
      },
      (folder, writer, where) => checkRemains(folder, SMALL, {}, writer, where),
    );
  });
});
