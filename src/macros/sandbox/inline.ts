import type { Budget } from '../../buffer/index.js';
import { createCodec } from './codec.js';
import { asMacroError, noIsolatedVm } from './errors.js';
import { guestScript } from './guest-script.js';
import { isolatedVmPath, ownRuntime } from './launch.js';
import type { Job } from './options.js';
import { reuseKeyOf } from './reuse/index.js';
import { createRunner } from './runner.js';
import type { IsolatedVm, Runner } from './runner.js';
import type { Session } from './session.js';

function loadIsolatedVm(): IsolatedVm {
  const path = isolatedVmPath(ownRuntime());
  return process.getBuiltinModule('node:module').createRequire(path)(path) as IsolatedVm;
}

/** An isolate in the host's own process. */
export class InlineSandbox {
  private static idle: InlineSandbox | undefined;
  private readonly runner: Runner;
  private session: Session | undefined;

  private constructor(ivm: IsolatedVm) {
    this.runner = createRunner(ivm, guestScript(), createCodec, (request) => this.serve(request));
  }

  /** One that is ready for a macro. Nothing without isolated-vm, since only a process can stop QuickJS. */
  static take(job: Job): InlineSandbox | undefined {
    const { engine, memoryMb } = job;
    if (engine === 'quickjs') return undefined;
    let sandbox = InlineSandbox.idle;
    InlineSandbox.idle = undefined;
    try {
      sandbox ??= new InlineSandbox(loadIsolatedVm());
    } catch (error) {
      if (engine === 'isolated-vm') throw noIsolatedVm(error);
      return undefined;
    }
    sandbox.runner.prepare(memoryMb, reuseKeyOf(job));
    return sandbox;
  }

  start(session: Session, outer: Budget | undefined): void {
    this.session = session;
    session.meter.start(outer);
  }

  run(session: Session, opening: string): string {
    session.connect((request) => this.runner.ask(request, session.meter.timeLeft));
    return this.runner.run(opening, session.meter.timeLeft);
  }

  release(): void {
    this.session = undefined;
    if (InlineSandbox.idle) this.runner.stop();
    else InlineSandbox.idle = this;
  }

  private serve(request: string): string {
    const session = this.session as Session;
    try {
      return session.serve(request);
    } catch (error) {
      // Thrown into the isolate, it could be caught.
      session.meter.stop(asMacroError(error));
      this.runner.stop();
      return '';
    }
  }
}
