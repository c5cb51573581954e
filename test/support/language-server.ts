// Starts typescript-language-server for one test, and keeps buffers open in it.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { createMessageConnection } from 'vscode-jsonrpc/node';
import { onTestFinished } from 'vitest';
import { root } from './index.js';

const capabilities = {
  workspace: { workspaceEdit: { documentChanges: true } },
  textDocument: {
    publishDiagnostics: { versionSupport: true },
    completion: { completionItem: { snippetSupport: true, insertReplaceSupport: true } },
  },
};

/** A server for the files in `folder`. It is stopped when the test ends. */
export async function startLanguageServer(folder, settings = {}) {
  const program = join(root, 'node_modules/typescript-language-server/lib/cli.mjs');
  const child = spawn(process.execPath, [program, '--stdio'], { stdio: ['pipe', 'pipe', 'inherit'] });
  const exited = once(child, 'exit');
  const connection = createMessageConnection(child.stdout, child.stdin);
  const stops = [];
  const listeners = new Map();
  connection.onNotification('textDocument/publishDiagnostics', (params) =>
    listeners.get(params.uri)?.(params),
  );
  connection.listen();
  void exited.then(() => connection.dispose());
  onTestFinished(async () => {
    for (const stop of stops) stop();
    // Shutting down is what ends the server's own child, tsserver.
    await connection.sendRequest('shutdown').finally(() => child.kill());
    await exited;
  });

  await connection.sendRequest('initialize', {
    processId: process.pid,
    rootUri: pathToFileURL(folder).href,
    capabilities,
    initializationOptions: {
      // Without this the server would fetch type packages.
      disableAutomaticTypingAcquisition: true,
      tsserver: { path: join(root, 'node_modules/typescript/lib/tsserver.js'), useSyntaxServer: 'never' },
    },
  });
  await connection.sendNotification('initialized', {});
  await connection.sendNotification('workspace/didChangeConfiguration', { settings });

  return {
    request: (method, params) => connection.sendRequest(method, params),

    /** Opens `buffer` as the file `name`, and sends its changes from now on. Returns `{ uri }`. */
    async open(name, buffer, onDiagnostics = undefined) {
      const { href: uri } = pathToFileURL(join(folder, name));
      listeners.set(uri, onDiagnostics);
      const opened = connection.sendNotification('textDocument/didOpen', {
        textDocument: { uri, languageId: 'typescript', version: 0, text: buffer.GetText() },
      });
      const send = (contentChanges, version) =>
        void connection.sendNotification('textDocument/didChange', {
          textDocument: { uri, version },
          contentChanges,
        });
      stops.push(buffer.WatchContentChanges(send));
      await opened;
      return { uri };
    },
  };
}
