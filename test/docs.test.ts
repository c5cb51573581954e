import { execFile } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { transformSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { createBuffer } from 'vipbuf';
import { root, temporaryFolder } from './support/index.js';

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

function blocksOf(markdown) {
  return [...markdown.matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(({ 1: language, 2: code, index }) => ({
    language,
    code,
    line: markdown.slice(0, index).split('\n').length,
    before: markdown.slice(0, index),
  }));
}

function samplesOf(markdown) {
  return blocksOf(markdown).filter(({ language, code }) =>
    language === 'sh'
      ? code.includes('npx vipbuf') && !code.includes('npm install')
      : /^[jt]s$/.test(language),
  );
}

/** An empty project that has this checkout installed. */
function project() {
  const folder = temporaryFolder();
  mkdirSync(join(folder, 'node_modules/.bin'), { recursive: true });
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  symlinkSync(root, join(folder, 'node_modules/vipbuf'));
  for (const name of ['tapable', 'vitest', 'yjs', 'y-protocols'])
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name));
  symlinkSync(join(root, 'dist/vipbuf.cjs'), join(folder, 'node_modules/.bin/vipbuf'));
  for (const name of ['esbuild', 'vitest'])
    symlinkSync(join(root, 'node_modules/.bin', name), join(folder, 'node_modules/.bin', name));
  return folder;
}

/** npx would take longer to start than most samples take to run. */
const shell = (code) => ['bash', ['-ec', `npx() { "$bin/$@"; }; bin=$PWD/node_modules/.bin\n${code}`]];

/** The arguments that run a sample. A line `expression; // => value` becomes an assertion. */
function commandFor({ language, code }, folder) {
  if (language === 'sh') return shell(code);
  const checked = code.replace(/^(\s*)(.+); \/\/ => (.+)$/gm, '$1expectSame($2, $3);');
  const program = transformSync(`import { deepStrictEqual as expectSame } from 'node:assert';\n${checked}`, {
    loader: language,
  }).code;
  writeFileSync(join(folder, 'sample.test.js'), program);
  return [
    process.execPath,
    code.includes("from 'vitest'") ? ['node_modules/vitest/vitest.mjs', 'run'] : ['sample.test.js'],
  ];
}

function run(command, args, cwd) {
  return new Promise((resolve) => {
    const env = { ...process.env, NO_COLOR: '1' };
    execFile(command, args, { cwd, env, timeout: 60_000 }, (error, stdout, stderr) =>
      resolve({ failure: error && error.message + stdout, stdout, stderr }),
    ).stdin.end();
  });
}

/** Saves the files that the text names, runs its commands, and compares what they print with the block after. */
async function followTutorial(markdown) {
  const cwd = project();
  // As after `npm init`.
  writeFileSync(join(cwd, 'package.json'), '{}');
  let last;
  for (const { language, code, before } of blocksOf(markdown)) {
    if (language === 'sh') {
      if (code.includes('npm install')) continue;
      last = await run(...shell(code), cwd);
      expect(last.failure, code).toEqual(code.includes('# fails') ? expect.any(String) : null);
    } else if (language !== 'text') {
      const [, name] = /(?:Save\sthis\sas|Replace)\s`([^`]+)`(?:\swith\sthis)?:\s+$/.exec(before);
      writeFileSync(join(cwd, name), code);
    } else if (last.failure) {
      expect(last.stderr).toContain(code);
    } else {
      expect(last.stdout.replace(/ +$/gm, '')).toBe(code);
    }
  }
}

describe.each(pages)('%s', (page) => {
  const markdown = readFileSync(join(root, page), 'utf8');

  test('links to files that exist', () => {
    const targets = [
      ...markdown.replace(/^```[^]*?^```|`.*?`/gm, '').matchAll(/\]\((?!https?:|#)([^)#]+)/g),
    ].map((match) => match[1]);
    expect(targets.filter((target) => !existsSync(join(root, dirname(page), target)))).toEqual([]);
  });

  test('links to headings that exist', () => {
    const broken = [...markdown.matchAll(/\]\(([\w./-]+\.md)?#([^)]+)\)/g)].filter(([, file, anchor]) => {
      const target = file ? readFileSync(join(root, dirname(page), file), 'utf8') : markdown;
      return ![...target.matchAll(/^#+ (.+)/gm)].some(
        ([, heading]) =>
          heading
            .toLowerCase()
            .replace(/[^\w -]/g, '')
            .replaceAll(' ', '-') === anchor,
      );
    });
    expect(broken.map(([link]) => link)).toEqual([]);
  });

  if (page.startsWith('docs/tutorial-')) {
    test('works when followed from top to bottom', () => followTutorial(markdown), 120_000);
    return;
  }

  test.for(samplesOf(markdown))('the sample at line $line runs', async (sample) => {
    const cwd = project();
    const { failure } = await run(...commandFor(sample, cwd), cwd);
    expect(failure).toBeNull();
  });
});

test('getting started names every entry and leads to every page', () => {
  const page = readFileSync(join(root, 'docs/getting-started.md'), 'utf8');
  const { exports } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const entries = Object.keys(exports).filter((entry) => entry !== './package.json');
  expect(entries.filter((entry) => !page.includes(`\`vipbuf${entry.slice(1)}\``))).toEqual([]);
  expect(pages.filter((path) => !page.includes(`${basename(path)})`))).toEqual(['docs/getting-started.md']);
});

test('the page on actions lists each standard action with its keys', () => {
  const page = readFileSync(join(root, 'docs/actions.md'), 'utf8');
  const [keyed, keyless] = page.split('These actions have no key');
  const isListed = ({ id, keys }) =>
    keys.length > 0 ? keyed.includes(`| \`${id}\` | ${keys.join(', ')} |`) : keyless.includes(`\`${id}\``);
  const actions = createBuffer().GetActions();
  expect(actions.filter((action) => action.group !== 'extend' && !isListed(action))).toEqual([]);
});

test('the tables of limits and errors agree with the source', () => {
  const files = readdirSync(join(root, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const source = files.map((name) => readFileSync(join(root, 'src', name), 'utf8')).join('\n');
  const page = readFileSync(join(root, 'docs/limits-and-errors.md'), 'utf8');
  const limits = [...page.matchAll(/^\| `(\w+)` \| ([\d,]+) \|/gm)];
  expect(limits.length).toBeGreaterThan(30);
  for (const [, name, value] of limits) {
    const expression = new RegExp(`const ${name}(?:: number)? = (.+);`).exec(source)?.[1];
    expect(runInNewContext(`${expression}`), name).toBe(Number(value.replaceAll(',', '')));
  }
  const codes = /type ErrorCode =([^;]+)/.exec(source)[1].match(/\w+/g);
  expect(codes.filter((code) => !page.includes(`\`${code}\``))).toEqual([]);
});
