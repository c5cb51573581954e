import type { Compile, Connect, Parcel } from '../protocol.js';

/**
 * Runs inside QuickJS, between the guest and `native`, the one function that leads out. Each message
 * starts with a letter for its kind. QuickJS passes text as a C string, which cannot hold a zero or a
 * lone surrogate, so the second letter says whether the rest is plain or JSON.
 * Self-contained: see `scriptOf`.
 */
export function bridge(
  native: (message: string) => unknown,
  connect: Connect,
  addIntl: (ask: (request: string) => string) => void,
): (message: string, ...rejection: unknown[]) => string {
  const { parse, stringify } = JSON;

  function pack(kind: string, parcel: Parcel): string {
    const text = (typeof parcel === 'string' ? parcel : parcel[0]) as string & { isWellFormed(): boolean };
    return text.isWellFormed() && !text.includes('\0') ? `${kind} ${text}` : `${kind}j${stringify(text)}`;
  }

  const unpack = (message: string): string =>
    message[1] === ' ' ? message.slice(2) : (parse(message.slice(2)) as string);

  /** The host's requests are answered from here, since a WebAssembly call that is waiting cannot be entered again. */
  function send(request: Parcel): string {
    let message = native(pack('q', request)) as string;
    while (message[0] === 'q') message = native(pack('r', entry(unpack(message)))) as string;
    return unpack(message);
  }

  /** The last reply of a macro that left a rejection unhandled, as the codec would write it. */
  function failureOf(reason: unknown): string {
    const { message = reason, stack = '' } = Object(reason) as Partial<Error>;
    const parts = ['message', String(message), 'stack', String(stack)];
    return `eo4;${parts.map((part) => `s${part.length};${part}`).join('')}`;
  }

  const compile: Compile = (body, isAsync) =>
    (native(pack(isAsync ? 'a' : 'f', body)) as { anonymous: () => unknown }).anonymous;

  addIntl((request) => unpack(native(pack('i', request)) as string));
  const entry = connect(send, compile);
  return (message, ...rejection) =>
    pack('r', rejection.length > 0 ? failureOf(rejection[0]) : entry(unpack(message)));
}
