#!/usr/bin/env node
// The build copies this to dist/vipbuf.cjs.
// Starts the command from V8's bytecode, since compiling it takes longer than a small job does. The
// build makes the bytecode for its own Node; any other refuses it and compiles the source.
const { existsSync, readFileSync } = require('node:fs');
const { Script } = require('node:vm');

const bundle = `${__dirname}/cli-standalone.cjs`;
const bytecode = `${__dirname}/cli-standalone.bytecode`;

function start({ asWorker = false } = {}) {
  const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
  const script = new Script(readFileSync(bundle, 'latin1'), { filename: bundle, cachedData });
  script.runInThisContext()(require, require('node:url').pathToFileURL(bundle).href, asWorker);
  return script;
}

if (require.main !== module) module.exports = { start, bytecode };
// A plugin imports vipbuf itself, and must get the same classes as the command.
else if (process.argv.some((argument) => argument.startsWith('--plugin'))) import('./cli.js');
else start();
