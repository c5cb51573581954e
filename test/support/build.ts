import { execFileSync } from 'node:child_process';

/** Tests that start real processes run dist/, so it must be as new as src/. */
export default function build() {
  execFileSync(process.execPath, ['scripts/build.js'], { stdio: 'inherit' });
}
