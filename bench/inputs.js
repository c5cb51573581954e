// What the benchmark works on. All of it is generated from fixed seeds, but for the recorded traces.
import { closeSync, existsSync, fsyncSync, openSync, readdirSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';

export const MB = 2 ** 20;

/** Gives whole numbers below its argument, the same ones for the same seed. */
export function randomBelow(seed) {
  return (limit) => {
    seed = (seed * 48271) % 2147483647;
    return Math.floor((seed / 2147483647) * limit);
  };
}

const WORDS = {
  ascii:
    'request served cache miss worker started queue drained socket closed user session token index'.split(
      ' ',
    ),
  mixed: 'request запрос обработан 要求 処理済み café naïve αίτημα طلب 작업 worker queue 🚀 index'.split(' '),
};

/** Lines of a server's log, about 70 bytes each. One in a hundred is an error, and half of those are retried. */
function* logBlocks(script) {
  const random = randomBelow(7);
  const word = () => WORDS[script][random(WORDS[script].length)];
  const two = (limit) => String(random(limit)).padStart(2, '0');
  for (;;) {
    let block = '';
    for (let line = 0; line < 2000; line++) {
      const failed = random(100) === 0;
      const level = failed ? 'ERROR' : ['INFO', 'DEBUG', 'WARN'][random(3)];
      const first = failed && random(2) === 0 ? 'retry' : word();
      block += `2026-01-05 ${two(24)}:${two(60)}:${two(60)} ${level} id=${random(1e6)} ${first} ${word()} ${word()} ${word()} ${word()}\n`;
    }
    yield Buffer.from(block);
  }
}

/** The path of a log of about this size in `folder`, written on first use. */
export function logFile(folder, bytes, script = 'ascii') {
  const path = join(folder, `${script}-${bytes}.log`);
  if (existsSync(path)) return path;
  // Generating is slower than everything that is measured, so a big file repeats its first blocks.
  const blocks = [];
  const source = logBlocks(script);
  const file = openSync(path, 'w');
  for (let written = 0, index = 0; written < bytes; index++) {
    const block = (blocks[index % 250] ??= source.next().value);
    const end = block.indexOf('\n', Math.min(block.length - 1, bytes - written)) + 1;
    written += writeSync(file, block, 0, end);
  }
  fsyncSync(file);
  closeSync(file);
  return path;
}

// Recorded by Joseph Gentle: github.com/josephg/editing-traces, CC BY 4.0. Not part of the project.
const traceFolder = process.env.VIPBUF_TRACES ?? '';
const recorded = existsSync(traceFolder)
  ? readdirSync(traceFolder).filter((name) => name.endsWith('.json.gz'))
  : [];

export const traceNames =
  recorded.length > 0 ? recorded.map((name) => name.replace('.json.gz', '')) : ['generated'];

/** Bursts of typing and erasing, with jumps between them. */
export function generatedEdits(count) {
  const random = randomBelow(11);
  const edits = [];
  for (let length = 0, at = 0; edits.length < count;) {
    if (random(25) === 0) at = random(length + 1);
    const erase = at > 0 && random(6) === 0;
    edits.push(erase ? [--at, 1, ''] : [at++, 0, 'etaoin shrdlu etaoin shrdlu et\n'[random(31)]]);
    length += erase ? -1 : 1;
  }
  return edits;
}

/** A trace's edits as `[offset, deleted, inserted]`, starting from `text`. */
export function readTrace(name) {
  if (name === 'generated') return { text: '', edits: generatedEdits(40_000) };
  const { startContent, txns } = JSON.parse(gunzipSync(readFileSync(join(traceFolder, `${name}.json.gz`))));
  return { text: startContent, edits: txns.flatMap(({ patches }) => patches) };
}
