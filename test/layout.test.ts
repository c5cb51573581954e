// The rules of the layout that the import check cannot see, since they depend on what plugins declare.
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { describe, expect, test } from 'vitest';
import { openBytes } from 'vipbuf';
import { wasFree } from '../src/buffer/plugin-host/first-names.js';
import { root } from './support/index.js';

const source = join(root, 'src');
const pluginsFolder = join(source, 'plugins');

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .filter((name) => name.endsWith('.ts'))
    .map((name) => join(folder, name));

const isPlugin = (value) => typeof value === 'object' && typeof value?.name === 'string';
const folderOf = (name) => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
const requiredBy = (plugin) => (plugin.requires ?? []).flatMap((each) => [each, ...requiredBy(each)]);

describe.each(readdirSync(pluginsFolder))('src/plugins/%s', (folder) => {
  const load = async () => Object.values(await import(`../src/plugins/${folder}/index.ts`)).filter(isPlugin);

  test('is one plugin, defined in its index', async () => {
    expect((await load()).map(({ name }) => folderOf(name))).toEqual([folder]);
    const defining = filesIn(join(pluginsFolder, folder)).filter((path) =>
      readFileSync(path, 'utf8').includes('definePlugin('),
    );
    expect(defining).toEqual([join(pluginsFolder, folder, 'index.ts')]);
  });

  // A plugin cannot require itself, so this also rules out a cycle between the folders.
  test('imports from other plugins only those that it requires, and their types', async () => {
    const required = (await load()).flatMap(requiredBy).map(({ name }) => name);
    const faults = [];
    for (const path of filesIn(join(pluginsFolder, folder))) {
      const imports = readFileSync(path, 'utf8').matchAll(
        /^(?:import|export) (type )?([^;]*?) from '(\.[^']*)';/gm,
      );
      for (const [statement, typeOnly, names, from] of imports) {
        const [sibling] = relative(pluginsFolder, resolve(dirname(path), from)).split(sep);
        if (sibling === folder || sibling === '..') continue;
        const name = required.find((each) => folderOf(each) === sibling);
        if (!name || !(typeOnly || new RegExp(`^\\{ ${name}( as \\w+)? \\}$`).test(names)))
          faults.push(`${relative(source, path)}: ${statement}`);
      }
    }
    expect(faults).toEqual([]);
  });
});

test('standard code calls a newer function through standard(), since a program may own its name', () => {
  const buffer = openBytes(new Uint8Array());
  const newer = [...buffer.GetCommands().keys()].filter((name) => wasFree('function', name));
  buffer.Close();
  const faults = filesIn(source).flatMap((path) => {
    const code = readFileSync(path, 'utf8').replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
    return [...code.matchAll(/(standard\([\w.#]+\)|\.replaced|\.prototype|super)?\s*\.([A-Z]\w*)\(/g)]
      .filter(([, through, name]) => !through && newer.includes(name))
      .map(([, , name]) => `${relative(source, path)}: ${name}`);
  });
  expect(faults).toEqual([]);
});
