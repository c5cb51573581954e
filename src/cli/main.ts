import { createProgram } from './arguments.js';
import { EXIT } from './job.js';
import { codeOf, messageOf, notice, say } from './terminal.js';

function report(error: unknown): void {
  const code = codeOf(error);
  // commander has printed its own errors, and throws after --help as well.
  if (code?.startsWith('commander.')) {
    process.exitCode = (error as { exitCode: number }).exitCode === 0 ? EXIT.success : EXIT.error;
  } else if (code !== 'EPIPE') {
    say(notice(messageOf(error)));
    process.exitCode = EXIT.error;
  }
}

// All output was written synchronously, and a plugin's timer must not keep the process alive.
void createProgram(process.argv)
  .parseAsync()
  .catch(report)
  .then(() => process.exit());
