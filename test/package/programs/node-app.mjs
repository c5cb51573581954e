// Uses each part that is loaded late or runs outside the program's own thread.
import { readFileSync, writeFileSync } from 'node:fs';
import { openFile } from 'vipbuf';

writeFileSync('.editorconfig', 'root = true\n[*.txt]\ninsert_final_newline = true\n');
writeFileSync('old.txt', Buffer.from('Le caf\xe9 co\xfbte 5 \x80, tr\xe8s cher \xe0 No\xebl.', 'latin1'));
const buffer = openFile('old.txt', { editorConfig: true });
const patient = { timeoutMs: 60_000 };
const results = [
  buffer.Do('buffer.MapLines((line) => line.toUpperCase()); return buffer.GetText()', patient),
  buffer.Do('for (let i = 0; i < 900; i++) buffer.GetLineText(0); console.log([1]); return 900', patient),
  buffer.Do('for (;;);', { timeoutMs: 200 }),
];
buffer.DoAsync('return new Date(0).toISOString()', patient).then((last) => {
  buffer.Save();
  console.log(
    JSON.stringify({
      encoding: buffer.GetFileInfo().encoding,
      results: [...results, last].map(({ value, error }) => value ?? error.code),
      saved: readFileSync('old.txt', 'latin1'),
      hasIsolatedVm: buffer.Do('', { engine: 'isolated-vm', ...patient }).ok,
    }),
  );
  buffer.Close();
});
