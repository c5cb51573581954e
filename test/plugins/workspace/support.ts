import { mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { onTestFinished, vi } from 'vitest';
import { createWorkspace } from 'vipbuf';
import { temporaryFolder } from '../../support/index.js';
import { contentsOf } from '../file/kill-points.js';

/** A workspace whose root has these files. It is closed when the test ends. */
export function workspaceWith(files = {}, options = {}) {
  const root = join(realpathSync(temporaryFolder()), 'root');
  const path = (name) => join(root, name);
  mkdirSync(root);
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(path(name)), { recursive: true });
    writeFileSync(path(name), text);
  }
  const workspace = createWorkspace({ root, ...options });
  onTestFinished(() => {
    vi.restoreAllMocks();
    workspace.close({ discard: true });
  });
  const isOwn = ([name]) => /\.vipbuf-claim$|_journal\.log$/.test(name);
  return {
    workspace,
    root,
    path,
    uri: (name) => pathToFileURL(path(name)).href,
    /** The files, without the locks and journals of those that are open. */
    disk: () => Object.fromEntries(Object.entries(contentsOf(root)).filter((each) => !isOwn(each))),
  };
}

export function textEdit(from, to, newText, line = 0) {
  return { range: { start: { line, character: from }, end: { line, character: to } }, newText };
}

export const editOf = (uri, edit, version = null) => ({ textDocument: { uri, version }, edits: [edit] });
