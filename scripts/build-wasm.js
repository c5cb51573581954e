// Assembles scan.wat into scan-wasm.ts, which is committed so that building needs no assembler.
// With --check it writes nothing, and fails if that file is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import loadWabt from 'wabt';

const source = new URL('../src/storage/store/scan.wat', import.meta.url);
const target = new URL('scan-wasm.ts', source);

const assembly = (await loadWabt()).parseWat('scan.wat', readFileSync(source, 'utf8'), { simd: true });
assembly.validate();
const base64 = Buffer.from(assembly.toBinary({}).buffer).toString('base64');
const code = `// Made from scan.wat by scripts/build-wasm.js. Do not edit.
export const SCAN_WASM: string =
  '${base64}';
`;

if (!process.argv.includes('--check')) {
  writeFileSync(target, code);
} else if (readFileSync(target, 'utf8') !== code) {
  console.error('scan-wasm.ts is out of date. Run: node scripts/build-wasm.js');
  process.exitCode = 1;
}
