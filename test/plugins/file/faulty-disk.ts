import { chmodSync, chownSync, mkdirSync, readdirSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { io, systemError } from './support.js';

function copyRights({ uid, gid, mode }, path) {
  chownSync(path, uid, gid);
  chmodSync(path, mode);
}

/**
 * Stands between the file layer and a real folder with its subfolders. It fails a chosen call, and knows what a power cut
 * could leave: of each file what was synced or what was written, and the same of each folder's names.
 */
export class FaultyDisk {
  steps = 0;
  failed = false;
  #real = { ...io };
  #paths = new Map();
  /** By subfolder. */
  #syncedNames = new Map();
  /** By inode. Each is held open, so that its number is not used again and it can be read once deleted. */
  #files = new Map();

  constructor(folder, failAt = Infinity, forGood = false) {
    this.folder = folder;
    for (const part of readdirSync(folder)) this.#syncedNames.set(part, this.#names(part));
    for (const ino of this.#files.keys()) this.#sync(ino);
    for (const [name, call] of Object.entries(this.#real)) {
      io[name] = (...args) => {
        const path = typeof args[0] === 'number' ? this.#paths.get(args[0]) : args[0];
        if (name === 'close' || !path?.startsWith(folder)) return this.#perform(name, call, args);
        if (this.steps++ === failAt || (forGood && this.failed)) {
          // A write that fails may have written a part.
          if (name === 'write' && !this.failed)
            call(args[0], args[1].subarray(0, args[1].length >> 1), args[2]);
          this.failed = true;
          throw systemError('EIO');
        }
        return this.#perform(name, call, args);
      };
    }
  }

  unplug() {
    Object.assign(io, this.#real);
  }

  /** Writes what is left into a new folder, for each of the things that may have lasted. */
  leave(target, { names, bytes }) {
    for (const [part, synced] of this.#syncedNames) {
      mkdirSync(join(target, part), { recursive: true });
      copyRights(statSync(join(this.folder, part)), join(target, part));
      for (const [name, ino] of names === 'synced' ? synced : this.#names(part)) {
        if (name.includes('.vipbuf-claim')) continue;
        const file = this.#files.get(ino);
        const { content, mtimeMs } = bytes === 'synced' ? file.synced : this.#read(file.fd);
        const path = join(target, part, name);
        writeFileSync(path, content);
        copyRights(this.#real.fstat(file.fd), path);
        utimesSync(path, mtimeMs / 1000, mtimeMs / 1000);
      }
    }
  }

  /** The crashes without those that would leave the same names and bytes as an earlier one. */
  distinct(crashes) {
    const states = crashes.map(({ names, bytes }) =>
      [...this.#syncedNames]
        .flatMap(([part, synced]) =>
          [...(names === 'synced' ? synced : this.#names(part))]
            .filter(([name]) => !name.includes('.vipbuf-claim'))
            .map(([name, ino]) => {
              const file = this.#files.get(ino);
              const { content } = bytes === 'synced' ? file.synced : this.#read(file.fd);
              return `${part}/${name}:${content.toString('latin1')}`;
            }),
        )
        .join(),
    );
    return crashes.filter((_, at) => states.indexOf(states[at]) === at);
  }

  dispose() {
    for (const { fd } of this.#files.values()) this.#real.close(fd);
  }

  #perform(name, call, args) {
    if (name === 'sync') {
      if (!this.#paths.get(args[0])?.startsWith(this.folder)) return undefined;
      const stats = this.#real.fstat(args[0]);
      const part = basename(this.#paths.get(args[0]) ?? '');
      if (stats.isDirectory()) this.#syncedNames.set(part, this.#names(part));
      else this.#sync(stats.ino);
      return undefined;
    }
    if (name === 'writeBack') return Promise.resolve();
    const result = call(...args);
    if (name === 'close') this.#paths.delete(args[0]);
    if (name === 'open') this.#paths.set(result, args[0]);
    if (name === 'open' && dirname(dirname(args[0])) === this.folder) this.#hold(args[0]);
    return result;
  }

  #hold(path) {
    const { ino, mtimeMs } = statSync(path);
    if (!this.#files.has(ino))
      this.#files.set(ino, { fd: this.#real.open(path, 'read'), synced: { content: '', mtimeMs } });
    return ino;
  }

  #names(part) {
    const folder = join(this.folder, part);
    return new Map(readdirSync(folder).map((name) => [name, this.#hold(join(folder, name))]));
  }

  #read(fd) {
    const { size, mtimeMs } = this.#real.fstat(fd);
    const content = Buffer.alloc(size);
    this.#real.read(fd, content, 0);
    return { content, mtimeMs };
  }

  #sync(ino) {
    const file = this.#files.get(ino);
    file.synced = this.#read(file.fd);
  }
}
