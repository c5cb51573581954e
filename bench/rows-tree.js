// The command on a source tree of about 7,000 files.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inRelease, RELEASE } from './release.js';
import { onTree, RARE_WORD, sourceTree } from './tree.js';

const DIST = fileURLToPath(new URL('../dist', import.meta.url));
const cli = (dist, ...args) => [process.execPath, join(dist, 'vipbuf.cjs'), ...args];
const shell = (script) => ['bash', '-c', script, 'bash'];

/** With `synced`, the peers end with `sync`, since vipbuf has its files on the disk when it ends. */
function replaceRow({ id, work, from, to, synced, targets }) {
  const [end, named] = synced ? [' && sync', ', then `sync`'] : ['', ''];
  const create = ({ folder, scale }) => {
    const tree = sourceTree(folder, scale);
    const peer = (name, target, script, needs) => ({
      name: name + named,
      target,
      run: onTree(tree, shell(script + end), needs),
    });
    return {
      ours: onTree(tree, cli(DIST, 'replace', '-i', from, to)),
      peers: [
        peer(
          '`rg -l0 \\| xargs -0 sd`',
          targets.sd,
          `rg -uu -l0 -F ${from} "$1" | xargs -0 sd ${from} ${to}`,
          ['rg', 'sd'],
        ),
        peer(
          '`find \\| xargs sed -i`',
          targets.sed,
          `find "$1" -type f -print0 | xargs -0 sed -i s/${from}/${to}/g`,
          ['sed'],
        ),
      ],
    };
  };
  return { id, work, create };
}

const runRow = {
  id: 'tree-run',
  work: '`vipbuf run --check` with `MapLines` on that tree',
  create({ folder, scale }) {
    const tree = sourceTree(folder, scale);
    const run = (dist) => onTree(tree, cli(dist, 'run', '--check', '-e', 'buffer.MapLines((line) => line)'));
    return { ours: run(DIST), peers: [{ name: `vipbuf ${RELEASE}`, target: 4, run: inRelease(run) }] };
  },
};

export const treeRows = [
  replaceRow({
    id: 'tree-few',
    work: '`vipbuf replace -i` on 7,000 source files, 30 matching',
    from: RARE_WORD,
    to: 'fetchAccount',
    targets: { sd: 1 / 4, sed: 5 },
  }),
  replaceRow({
    id: 'tree-many',
    work: 'The same with over half matching',
    from: 'const',
    to: 'let',
    synced: true,
    targets: { sd: 1 / 2, sed: 1 },
  }),
  runRow,
];
