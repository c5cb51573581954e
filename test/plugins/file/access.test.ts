import { execFileSync } from 'node:child_process';
import { linkSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, test } from 'vitest';
import { commitStagedSaves, openFile } from 'vipbuf';
import { asUser, failing, fileWith, io, isRoot, MEMBER, OWNER, shareWithGroup, textOf } from './support.js';
import { hasTool } from '../../support/tools.js';

const hasAcls = hasTool('setfacl');
const setfacl = (...args) => execFileSync('setfacl', args);
const aclOf = (path) => execFileSync('getfacl', ['-cnp', path], { encoding: 'utf8' });
const modeOf = (path) => statSync(path).mode & 0o7777;

function save(path, finish = (buffer) => buffer.Save()) {
  const buffer = openFile(path, { journal: false });
  buffer.Insert('x');
  finish(buffer);
  buffer.Close();
  return buffer.GetFileInfo();
}

describe.runIf(hasAcls).each([
  ['can be read', () => {}],
  ['cannot be read', () => failing('listAttributes', 'EIO')],
  ['cannot be set', () => ['setAttribute', 'removeAttribute'].map((name) => failing(name, 'EPERM'))],
])('where attributes %s', (how, spoil) => {
  test.each([
    ['Save', undefined],
    ['a staged save', (buffer) => commitStagedSaves([buffer.StageSave()])],
  ])('%s keeps the ACL and the other attributes', (_, finish) => {
    const path = fileWith('text');
    setfacl('--set', 'u::rw,g::-,o::-,u:1001:rw', path);
    io.setAttribute(path, 'user.note', Buffer.of(0, 255));
    const [acl, { ino }] = [aclOf(path), statSync(path)];
    spoil();
    save(path, finish);
    expect([textOf(path), aclOf(path), io.getAttribute(path, 'user.note')]).toEqual([
      'xtext',
      acl,
      Buffer.of(0, 255),
    ]);
    expect(statSync(path).ino !== ino).toBe(how === 'can be read');
  });

  test("a save does not give a file its folder's default ACL", () => {
    const path = fileWith('text');
    setfacl('-d', '-m', 'u:1001:rw', dirname(path));
    const acl = aclOf(path);
    spoil();
    save(path);
    expect(aclOf(path)).toBe(acl);
  });

  test("SaveAs does not take an ACL's mask for the group's rights", () => {
    const path = fileWith('text');
    setfacl('--set', 'u::rw,g::-,o::-,u:1001:rw', path);
    spoil();
    save(path, (buffer) => buffer.SaveAs(`${path}.copy`));
    expect(modeOf(`${path}.copy`)).toBe(0o600);
  });
});

describe.runIf(isRoot)('a save in place by a user other than root', () => {
  test.each([0o6755, 0o6555])('keeps the mode %i', (mode) => {
    const path = shareWithGroup(fileWith('text'), mode);
    linkSync(path, `${path}.link`);
    const { warnings } = asUser(OWNER, () => save(path, (buffer) => buffer.Save({ force: true })));
    expect([textOf(`${path}.link`), modeOf(path), warnings]).toEqual(['xtext', mode, []]);
  });

  test('warns if only the owner could keep it', () => {
    const path = shareWithGroup(fileWith('text'), 0o6775);
    expect(asUser(MEMBER, () => save(path)).warnings).toEqual([expect.stringContaining('from 6775 to 775')]);
  });
});
