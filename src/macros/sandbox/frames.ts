import type { Frame, FrameKind } from './protocol.js';

/** Blocking reads and writes. `read` returns 0 at the end. */
export interface Pipe {
  read(into: Buffer, offset: number, length: number): number;
  write(from: Buffer, offset: number, length: number): number;
}

export interface Frames {
  send(kind: FrameKind, text: string): void;
  /** The next frame. Throws at the end of the pipe, and a `RangeError` for text longer than `longest`. */
  receive(longest: number): Frame;
  /** Whether some of the next frame has been read already. */
  hasPending(): boolean;
}

/**
 * Strings over a pipe, each after its size, kind and encoding. That is Latin-1 or UTF-16, which are
 * plain copies and keep lone surrogates. Self-contained: see `scriptOf`.
 */
export function createFrames(pipe: Pipe): Frames {
  const HEADER = 6;
  const KINDS: FrameKind[] = ['request', 'reply', 'control'];
  const WIDE = /[\u0100-\uffff]/;
  const outgoing = Buffer.allocUnsafeSlow(2 ** 20);
  const incoming = Buffer.allocUnsafeSlow(2 ** 20);
  let filled = 0;

  function fill(bytes: Buffer, from: number, least: number): number {
    while (from < least) {
      const count = pipe.read(bytes, from, bytes.length - from);
      if (count === 0) throw new Error('The pipe is closed.');
      from += count;
    }
    return from;
  }

  return {
    send(kind, text) {
      const wide = WIDE.test(text);
      const size = HEADER + text.length * (wide ? 2 : 1);
      const bytes = size <= outgoing.length ? outgoing : Buffer.allocUnsafeSlow(size);
      bytes.writeUInt32LE(text.length, 0);
      bytes[4] = KINDS.indexOf(kind);
      bytes[5] = wide ? 2 : 1;
      bytes.write(text, HEADER, wide ? 'utf16le' : 'latin1');
      for (let sent = 0; sent < size;) sent += pipe.write(bytes, sent, size - sent);
    },

    receive(longest) {
      filled = fill(incoming, filled, HEADER);
      const length = incoming.readUInt32LE(0);
      if (length > longest) throw new RangeError('The frame is too long.');
      const kind = KINDS[incoming[4]];
      const wide = incoming[5] === 2;
      const size = HEADER + length * (wide ? 2 : 1);
      const bytes = size <= incoming.length ? incoming : Buffer.allocUnsafeSlow(size);
      if (bytes !== incoming) incoming.copy(bytes, 0, 0, filled);
      filled = fill(bytes, filled, size) - size;
      const text = bytes.toString(wide ? 'utf16le' : 'latin1', HEADER, size);
      if (filled > 0) incoming.copyWithin(0, size, size + filled);
      return { kind, text };
    },

    hasPending: () => filled > 0,
  };
}
