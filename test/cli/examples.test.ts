import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/index.js';
import { project } from './support.js';

const example = (name) => join(root, 'examples/macros', name);

test.each([
  ['tidy.js', [], 'a \t\n\n\n\nb\n\n\n', 'a\n\nb\n'],
  ['tidy.js', [], 'a\r\nb ', 'a\r\nb\r\n'],
  [
    'table-of-contents.js',
    [],
    '# T\n<!-- toc -->\nold\n<!-- /toc -->\n## Set up!\n```\n## no\n```\n### Set up\n',
    '# T\n<!-- toc -->\n- [Set up!](#set-up)\n  - [Set up](#set-up-1)\n<!-- /toc -->\n## Set up!\n```\n## no\n```\n### Set up\n',
  ],
  [
    'anonymise-log.js',
    [],
    '192.0.2.1 a@example.com\n192.0.2.7 b@example.com\n192.0.2.1\n',
    'host-1 user-1\nhost-2 user-2\nhost-1\n',
  ],
  [
    'licence-header.ts',
    ['--arg', 'licence=MIT', '--arg', 'comment=#'],
    '#!/bin/sh\nls\n',
    '#!/bin/sh\n# SPDX-License-Identifier: MIT\nls\n',
  ],
  ['env-to-exports.json', ['--each-line'], '# a=1\nA=1\n\nB=x=y\n', '# a=1\nexport A=1\n\nexport B=x=y\n'],
])('%s does its job, and a second run changes nothing', (name, options, before, after) => {
  const folder = project({ file: before });
  expect(folder.run('run', example(name), ...options, '-i', 'file')).toMatchObject({ status: 0, stderr: '' });
  expect(folder.read('file')).toBe(after);
  expect(folder.run('run', example(name), ...options, '--check', 'file').status).toBe(0);
});
