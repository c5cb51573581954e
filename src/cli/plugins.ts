import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { Plugin } from '../index.js';
import { messageOf } from './terminal.js';

const PARTS = ['commands', 'queries', 'methods', 'apply', 'requires', 'hooks'];

function isPlugin(value: unknown): value is Plugin {
  if (typeof value !== 'object' || value === null) return false;
  return typeof (value as Plugin).name === 'string' && PARTS.some((part) => part in value);
}

/** A path, or a package as the working folder sees it; failing that, as vipbuf itself does. */
function locate(specifier: string): string {
  if (existsSync(specifier) && /\.[cm]?[jt]s$/.test(specifier)) return pathToFileURL(specifier).href;
  try {
    return pathToFileURL(createRequire(resolve('index.js')).resolve(specifier)).href;
  } catch (error) {
    // A package that only `import` can load is not found by `require`.
    if (/^[./]/.test(specifier)) throw error;
    return specifier;
  }
}

export async function loadPlugins(specifiers: readonly string[]): Promise<Plugin[]> {
  return (await Promise.all(specifiers.map(pluginsOf))).flat();
}

/** The plugins that a module exports, by name or by default, alone or in an array. */
async function pluginsOf(specifier: string): Promise<Plugin[]> {
  let exports: object;
  try {
    exports = (await import(locate(specifier))) as object;
  } catch (cause) {
    throw new Error(`${specifier}: Cannot load the plugin: ${messageOf(cause).split('\n')[0]}`, { cause });
  }
  const plugins = Object.values(exports).flat().filter(isPlugin);
  if (plugins.length > 0) return plugins;
  throw new Error(`${specifier}: The module exports no plugin. Export what definePlugin returns.`);
}
