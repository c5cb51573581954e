import {
  existsSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statfsSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished } from 'vitest';
import { available } from './tools.js';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** The built package, for `import` in a child process. */
export const builtEntry = pathToFileURL(join(root, 'dist/index.js')).href;

/** An empty folder that is deleted when the test ends. */
export const temporaryFolder = () => folderIn(tmpdir());

/** The same in memory, if Linux has room there. It is for tests that simulate the disk, and make thousands of files. */
export function memoryFolder() {
  const room = existsSync('/dev/shm') && statfsSync('/dev/shm');
  return folderIn(room && room.bavail * room.bsize > 2 ** 30 ? '/dev/shm' : tmpdir());
}

function folderIn(parent) {
  const folder = realpathSync(mkdtempSync(join(parent, 'vipbuf-test-')));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** The `code` of what `run` throws. */
export function codeOf(run) {
  try {
    run();
  } catch (error) {
    return error.code ?? error;
  }
  return 'nothing was thrown';
}

/** Holds a buffer against call sequences recorded from Text::Editor::Vip 0.08.1. */
export function checkVectors(name, createBuffer) {
  const lines = readFileSync(join(root, 'test/vectors', name), 'utf8')
    .trim()
    .split('\n');
  for (const [index, line] of lines.entries()) {
    const { text, steps } = JSON.parse(line);
    const buffer = createBuffer({ text });
    for (const [at, step] of steps.entries()) {
      const [command, ...args] = step.call;
      const where = `case ${index + 1}, step ${at + 1}: ${JSON.stringify(step.call)}`;
      const result = buffer[command](...args) ?? null;
      expect(
        [buffer.GetText(), buffer.GetModificationPosition(), buffer.GetSelectionBoundaries() ?? null],
        where,
      ).toEqual([step.text, step.position, step.selection]);
      if (step.returns && typeof step.returns === 'object') expect(result, where).toMatchObject(step.returns);
      else if ('returns' in step) expect(result, where).toEqual(step.returns);
    }
  }
}

// Editing traces recorded by Joseph Gentle (github.com/josephg/editing-traces, CC BY 4.0).
// They are not part of the project; tests that use them are skipped unless VIPBUF_TRACES names their folder.
const traceFolder = process.env.VIPBUF_TRACES ?? '';

export const traceNames = existsSync(traceFolder)
  ? readdirSync(traceFolder).filter((name) => name.endsWith('.json.gz'))
  : [];

export function readTrace(name) {
  return JSON.parse(gunzipSync(readFileSync(join(traceFolder, name))).toString());
}

/** The traces cannot be installed, so they are required only where VIPBUF_TRACES is set. */
export const hasTraces = () =>
  traceFolder !== '' && available('the editing traces in VIPBUF_TRACES', traceNames.length > 0);

/** How many random cases a costly test tries: a quarter of `all`, or all of them with VIPBUF_ALL_ROUNDS=1. */
export const rounds = (all) => (process.env.VIPBUF_ALL_ROUNDS === '1' ? all : Math.ceil(all / 4));
