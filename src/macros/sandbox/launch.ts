// Which program runs the sandbox's process, and how it is started.
import { childMain, guardMain } from './child-main.js';
import { createCodec } from './codec.js';
import { createFrames } from './frames.js';
import type { Launch } from './link.js';
import { createRunner } from './runner.js';
import { scriptOf } from './source.js';

export type Runtime = 'node' | 'bun' | 'deno';

export interface Program {
  readonly command: string;
  readonly runtime: Runtime;
  /** A host may change its own while it runs. */
  readonly timeZone: string | undefined;
}

/** The only variables that the process gets from the host's environment. */
const LOCALE_VARIABLES = ['TZ', 'LC_ALL', 'LC_MESSAGES', 'LANG'];

const ARGUMENTS: Record<Runtime, string[]> = {
  node: ['--no-node-snapshot', '-e'],
  bun: ['--no-install', '-e'],
  deno: ['eval', '--no-config'],
};

export function ownRuntime(): Runtime {
  return process.versions.bun ? 'bun' : process.versions.deno ? 'deno' : 'node';
}

/** The process starts in another folder and with no `PATH`, so it needs a full path. */
function locate(execPath: string): string {
  const path = process.getBuiltinModule('node:path');
  if (path.basename(execPath) !== execPath) return path.resolve(execPath);
  const names = process.platform === 'win32' ? [`${execPath}.exe`, execPath] : [execPath];
  const found = (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.resolve(folder, name)))
    .find((each) => process.getBuiltinModule('node:fs').existsSync(each));
  return found ?? execPath;
}

export function programOf(execPath: string | undefined): Program {
  const timeZone = process.env.TZ;
  if (execPath === undefined) return { command: process.execPath, runtime: ownRuntime(), timeZone };
  const name = /(?:^|[\\/])(bun|deno)(?:\.exe)?$/i.exec(execPath)?.[1].toLowerCase();
  return { command: locate(execPath), runtime: (name as Runtime | undefined) ?? 'node', timeZone };
}

export function launchOf({ command, runtime }: Program): Launch {
  const isOwn = command === process.execPath;
  // It would start the application again, which might start another in turn.
  if (isOwn && (process.getBuiltinModule('node:sea') as { isSea(): boolean } | undefined)?.isSea())
    throw new Error('A single executable runs no other script.');
  const env: NodeJS.ProcessEnv = {};
  for (const name of LOCALE_VARIABLES) if (process.env[name] !== undefined) env[name] = process.env[name];
  // These make an application that is built on Electron or Bun act as the plain runtime.
  if (process.versions.electron || !isOwn) env.ELECTRON_RUN_AS_NODE = '1';
  if (runtime === 'bun') env.BUN_BE_BUN = '1';
  if (runtime === 'deno') env.DENO_NO_UPDATE_CHECK = '1';
  return {
    command,
    args: [
      ...ARGUMENTS[runtime],
      scriptOf(childMain, createFrames, createRunner, createCodec, scriptOf(guardMain)),
    ],
    options: {
      // It must not keep the host's folder in use.
      cwd: process.getBuiltinModule('node:path').parse(process.execPath).root,
      env,
      stdio: ['pipe', 'ignore', 'pipe', 'pipe'],
      windowsHide: true,
    },
  };
}

let found: string | undefined;

/** Finds isolated-vm without loading it. */
export function isolatedVmPath(runtime: Runtime): string {
  if (runtime !== 'node') throw new Error('It runs only on Node.');
  const { createRequire } = process.getBuiltinModule('node:module');
  const from = (file: string): string => createRequire(file).resolve('isolated-vm');
  try {
    return (found ??= from(import.meta.url));
  } catch (cause) {
    try {
      // In a CommonJS bundle, esbuild leaves `import.meta` empty, and webpack gives the path at build time.
      return (found = from(__filename));
    } catch {
      throw new Error('It is not installed.', { cause });
    }
  }
}
