// Builds dist/ with its types, unless it was built from these very files. npm runs this twice when it
// installs from a git URL: after it has installed the dependencies, and again when it packs.
import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const STAMP = 'node_modules/.cache/vipbuf-build';

/** A hash of what the build reads and what it writes. */
function fingerprint() {
  const hash = createHash('sha256').update(process.version);
  const files = ['src', 'scripts', 'dist']
    .filter(existsSync)
    .flatMap((folder) => readdirSync(folder, { recursive: true }).map((name) => join(folder, name)));
  for (const path of ['package.json', 'package-lock.json', 'tsconfig.json', ...files.sort()])
    if (statSync(path, { throwIfNoEntry: false })?.isFile()) hash.update(path).update(readFileSync(path));
  return hash.digest('hex');
}

if (!existsSync(STAMP) || readFileSync(STAMP, 'utf8') !== fingerprint()) {
  console.error('Building vipbuf and its type declarations.');
  for (const script of ['scripts/build.js', 'scripts/build-types.js'])
    execFileSync(process.execPath, [script], { stdio: 'inherit' });
  mkdirSync(dirname(STAMP), { recursive: true });
  writeFileSync(STAMP, fingerprint());
}
