// A document has many names and one place: its real path, or else its URI in a normal form.
import { check, VipbufError } from '../../buffer/index.js';
import type { Disk, DocumentName } from './types.js';

const TRASH = '\0trash';
/** One letter would be a drive. */
const SCHEME = /^[a-z][a-z\d+.-]+:(\/\/[^/]*)?/i;

export const trashSlot = (number: number): string => TRASH + number;
export const isInTrash = (place: string): boolean => place.startsWith(TRASH);

export function textOf(name: DocumentName | undefined, what: string): string {
  const text = check.string(typeof name === 'object' && name !== null ? name.href : name, what);
  return text === '' || text.includes('\0') ? check.fail(what, 'a path or a URI', text) : text;
}

function decoded(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    // A "%" that starts no escape stands for itself.
    return path;
  }
}

function normalUri(name: string, base: string | undefined): string {
  const isRelative = !SCHEME.test(name);
  const start = SCHEME.exec(isRelative ? (base ?? '') : name)?.[0] ?? '';
  const from =
    isRelative && base !== undefined && !name.startsWith('/') ? `${base.slice(start.length)}/` : '';
  const path = isRelative ? from + name : decoded(name.slice(start.length));
  const parts: string[] = [];
  for (const part of path.split(/[/\\]/)) {
    if (part === '..') parts.pop();
    else if (/^[a-z]:$/i.test(part) && parts.length === 0) parts.push(part.toLowerCase());
    else if (part !== '' && part !== '.') parts.push(part);
  }
  const top = start.toLowerCase().replace(/^file:(\/\/localhost)?$/, 'file://');
  return top + (/^[/\\]/.test(path) ? '/' : '') + parts.join('/');
}

export class Names {
  readonly root: string | undefined;

  constructor(
    private readonly disk: Disk | undefined,
    root: DocumentName | undefined,
  ) {
    this.root = root === undefined ? undefined : this.placeOf(textOf(root, 'root'));
  }

  placeOf(name: string, lastLink: Parameters<Disk['resolve']>[2] = 'follow'): string {
    return this.disk?.resolve(name, this.root, lastLink) ?? normalUri(name, this.root);
  }

  uriOf(place: string): string {
    if (this.disk?.isPath(place)) return this.disk.uriOf(place);
    const start = SCHEME.exec(place)?.[0];
    return start ? start + encodeURI(place.slice(start.length)).replace(/[?#]/g, encodeURIComponent) : place;
  }

  /** Whether `place` lies below `folder`. */
  isInside(place: string, folder: string): boolean {
    const isSeparator = (character: string | undefined): boolean =>
      character === '/' || (character === '\\' && !folder.startsWith('/'));
    const isCut = isSeparator(folder.at(-1)) || isSeparator(place[folder.length]);
    return place.length > folder.length && isCut && place.startsWith(folder);
  }

  /** Throws unless an edit may touch this place. `isHeld` says that the workspace has a buffer for it. */
  checkAllowed(name: string, place: string, isHeld: boolean): void {
    const { disk } = this;
    const isPath = disk?.isPath(place) ?? false;
    const root = this.root ?? (isPath && !isHeld ? this.placeOf('.') : undefined);
    if (root === undefined || this.isInside(place, root)) return;
    // Such as "untitled:1", which the host added itself and which lies in no folder.
    const schemeOf = (each: string): string | undefined => SCHEME.exec(each)?.[0].split(':')[0];
    const isElsewhere = !isPath && schemeOf(place) !== undefined && schemeOf(place) !== schemeOf(root);
    if (isHeld && isElsewhere) return;
    const way = this.root === undefined ? ' Give createWorkspace a root that holds it.' : '';
    throw new VipbufError(
      'INVALID_ARGUMENT',
      `The edit names ${name}, which is outside the workspace's root ${root}. Nothing was changed.${way}`,
    );
  }
}
