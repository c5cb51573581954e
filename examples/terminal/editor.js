// A terminal editor: node examples/terminal/editor.js FILE
import { constants } from 'node:os';
import { openFile } from 'vipbuf';
import { addCommands } from './commands.js';
import { safeRows } from './screen.js';
import { Session } from './session.js';
import { restoreTerminal, takeTerminal } from './terminal.js';

function die(text) {
  restoreTerminal();
  for (const row of safeRows(text, process.stderr.columns || 80, 100)) console.error(row.text);
  process.exit(2);
}

const [path, ...extra] = process.argv.slice(2);
if (!path || extra.length > 0) die('Usage: node examples/terminal/editor.js FILE');
if (!process.stdin.isTTY || !process.stdout.isTTY) die('This editor needs a terminal.');
process.on('uncaughtException', (error) => die(error.code ? `${error.code}: ${error.message}` : error.stack));

// This locks the file and replays its journal. From here on, each edit is flushed within a second.
const buffer = openFile(path, { create: true, stateFolder: true, cursorWrap: true, mergeTyping: true });
const session = new Session(buffer);
addCommands(session);

buffer.hooks.error.tap('editor', (error) => session.fail(error));
buffer.hooks.externalChange.tap('editor', ({ kind }) =>
  session.say(`Another program has ${kind} the file. ^R loads it anew.`, 'error'),
);

const { recovered, warnings } = buffer.GetFileInfo();
const news = recovered ? ['Recovered unsaved work.', ...warnings] : warnings;
if (news.length > 0) session.say(news.join(' '));

// However it ends, unsaved work stays in the journal.
process.on('exit', () => {
  try {
    buffer.Close();
  } finally {
    restoreTerminal();
  }
});
for (const signal of ['SIGHUP', 'SIGINT', 'SIGQUIT', 'SIGTERM']) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

takeTerminal((input) => session.receive(input));
process.stdout.on('resize', () => session.update());
session.update();
