import { spawnSync } from 'node:child_process';

/**
 * Returns `found`, for a test to skip on. With VIPBUF_NO_SKIPS=1 a missing thing is an error, so that
 * CI cannot pass by leaving tests out.
 */
export function available(name, found) {
  if (!found && process.env.VIPBUF_NO_SKIPS === '1') {
    throw new Error(
      `These tests need ${name}, which is missing. Install it, or unset VIPBUF_NO_SKIPS to skip them.`,
    );
  }
  return found;
}

/** Whether `command` is installed. `maker` is text that its version must contain, such as 'GNU'. */
export function hasTool(command, { flag = '--version', maker = '' } = {}) {
  const { status, stdout } = spawnSync(command, [flag], { encoding: 'utf8' });
  return available(maker ? `${command} (${maker})` : command, status === 0 && stdout.includes(maker));
}
