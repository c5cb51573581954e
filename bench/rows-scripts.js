// A script's loop of ordinary calls, beside the same loop in Neovim's two languages.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOOPS, textOf } from './jobs/scripts.js';
import { hashOf, job } from './measure.js';

const LINES = 200_000;

/** Each writes the loop's milliseconds and its sum to the file `result`. */
const TIMED = {
  lua: (loop) => `local api, sum, start = vim.api, 0, vim.loop.hrtime()
    ${loop}
    vim.fn.writefile({ tostring((vim.loop.hrtime() - start) / 1e6), tostring(sum) }, 'result')`,
  vim: (loop) => `let [sum, start] = [0, reltime()]
    ${loop}
    call writefile([printf('%f', reltimefloat(reltime(start)) * 1000), string(sum)], 'result')`,
};

function neovim(loop, language) {
  return (folder) => {
    const read = (name) => readFileSync(join(folder, name), 'utf8');
    writeFileSync(join(folder, 'lines.txt'), `${textOf(LINES)}\n`);
    writeFileSync(join(folder, `loop.${language}`), TIMED[language](LOOPS[loop][language]));
    const args = [
      '--headless',
      '-u',
      'NONE',
      '-i',
      'NONE',
      '-n',
      'lines.txt',
      '-S',
      `loop.${language}`,
      '-c',
      'xit',
    ];
    const { error, status, stderr } = spawnSync('nvim', args, { cwd: folder, encoding: 'utf8' });
    if (error) return undefined;
    if (status !== 0) throw new Error(`nvim ended with ${status}: ${stderr}`);
    const [ms, sum] = read('result').split('\n');
    return [{ ms: Number(ms), hash: hashOf(`${sum} ${read('lines.txt')}`) }];
  };
}

const row = (loop, work) => ({
  id: `script-${loop}`,
  work,
  create: () => ({
    ours: job('scripts.vipbuf', { loop, lines: LINES }),
    peers: [
      { name: "Neovim's Lua", target: 1, run: neovim(loop, 'lua') },
      { name: 'Vim script in Neovim', target: 1, run: neovim(loop, 'vim') },
    ],
  }),
});

export const scriptRows = [
  row('set', '`Do`: read and set each of 200,000 lines'),
  row('find', '`Do`: find, move and insert, 100,000 times'),
  row('read', '`Do`: read each of 200,000 lines'),
];
