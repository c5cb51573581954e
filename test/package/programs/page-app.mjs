import { createBuffer, LineFile, openFile, VipbufError } from 'vipbuf';
import { sandbox } from 'vipbuf/browser/sandbox';
import { bufferFrom, render } from 'vipbuf/testing';

function codeOf(work) {
  try {
    work();
  } catch (error) {
    return error instanceof VipbufError && error.code;
  }
}

const buffer = bufferFrom('pear|\nfig');
buffer.Insert('s');
globalThis.outcome = createBuffer({ plugins: [sandbox] })
  .DoAsync('return 6 * 7', { timeoutMs: 60_000 })
  .then(({ value, error }) => [
    render(buffer),
    codeOf(() => openFile('list.txt')),
    codeOf(() => new LineFile('list.txt')),
    buffer.Do('').error.code,
    value ?? error.message,
  ]);
