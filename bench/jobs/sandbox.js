import { execFileSync, spawn } from 'node:child_process';
import { closeSync, openSync, readSync, rmSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { createBuffer } from '../../dist/index.js';

function doing(code, times, options) {
  const buffer = createBuffer({ text: 'x' });
  buffer.Do('', options);
  return () => {
    let result;
    const run = () => {
      for (let time = 0; time < times; time++) result = buffer.Do(code, options);
    };
    return { run, output: () => result.value ?? result.error };
  };
}

export const smallMacro = ({ times }) =>
  doing("buffer.Insert('x'); return buffer.Backspace() ?? true", times);

/** The fast path does not know `ClampOffset`, so each call is a round trip. */
export const calls = ({ times, isolation }) =>
  doing(`let sum = 0; for (let i = 0; i < ${times}; i++) sum += buffer.ClampOffset(1); return sum`, 1, {
    isolation,
    timeoutMs: 60_000,
  });

/** The least that a synchronous call to another process can cost: a few bytes each way over blocking pipes. */
export function barePipe({ times, folder }) {
  const [there, back] = ['there', 'back'].map((name) => join(folder, `${name}-${process.pid}`));
  execFileSync('mkfifo', [there, back]);
  const echo = `const fs = require('fs'), from = fs.openSync(process.argv[1], 'r'), to = fs.openSync(process.argv[2], 'w');
    for (let bytes = Buffer.alloc(64), size; (size = fs.readSync(from, bytes)); ) fs.writeSync(to, bytes, 0, size);`;
  spawn(process.execPath, ['-e', echo, there, back], { stdio: 'ignore' }).unref();
  const [to, from] = [openSync(there, 'w'), openSync(back, 'r')];
  for (const path of [there, back]) rmSync(path);
  process.on('exit', () => closeSync(to));
  return roundTrips(times, to, from);
}

/** The same over what Node gives a child as a pipe, and so what the sandbox uses. */
export function bareSocket({ times }) {
  const echo = `const fs = require('fs');
    for (let bytes = Buffer.alloc(64), size; (size = fs.readSync(3, bytes)); ) fs.writeSync(3, bytes, 0, size);`;
  const child = spawn(process.execPath, ['-e', echo], { stdio: ['ignore', 'ignore', 'ignore', 'pipe'] });
  child.unref();
  const { _handle: handle } = child.stdio[3].unref();
  handle.setBlocking(true);
  return roundTrips(times, handle.fd, handle.fd);
}

function roundTrips(times, to, from) {
  const bytes = Buffer.alloc(32, 1);
  return () => {
    let sum = 0;
    const run = () => {
      for (let time = 0; time < times; time++) {
        writeSync(to, bytes);
        readSync(from, bytes);
        sum += bytes[0];
      }
    };
    return { run, output: () => sum };
  };
}
