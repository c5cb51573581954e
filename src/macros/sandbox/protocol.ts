// Host and macro take turns. Either sends a request and waits for its reply, and meanwhile answers
// the requests of the other. Each message is a letter and an encoded value:
//
//   host to macro    m [code, args, names, those called,   run this
//                       whether it reads RegExp.$1]
//                    c [function, args]                    call one of your functions
//                    b [function, count, columns, text]    call it many times
//                    l [function, text, first line]        call it for each line of the text
//   macro to host    c [index of a name, ...args]          call the buffer
//                    h [handle, name, args]                use a handle or an iterator
//                    p args                                print
//                    t []                                  give me the text that those calls share
//   replies          r value
//                    e Failure
//
// On the fast path (see mirror/types.ts) a message can have a part before it:
//
//   request          d report; then the kept calls (see mirror/batch.ts)
//   batch            the same with D, and no request after it. Its reply says nothing, so the macro need not wait.
//   read ahead       a batch with P. Its reply is r and an Ahead. A sandbox that does not wait for it
//                    gives "" for now, and the reply itself when the macro sends W.
//   reply            k length; then [Lease, the mirror's script if this is the first]

/**
 * Set by the process and never by the macro, which so cannot pass itself off as finished. A last reply of the
 * kind 'control' says that the process has grown too big to be kept.
 */
export type FrameKind = 'request' | 'reply' | 'control';

/** A message between the host and the process or worker that runs a macro. */
export interface Frame {
  readonly kind: FrameKind;
  readonly text: string;
}

/** What runs macros in a process: one at a time, each in a clean context. */
export interface Engine {
  /** Makes the context for the next macro, unless it is there. Macros with the same `reuseKey` above 0 may share one. */
  prepare(memoryMb: number, reuseKey: number): void | Promise<void>;
  /** Runs a macro in it, and returns the last reply. */
  run(request: string): string | Promise<string>;
}

/** Makes a function of a macro's code, with two lines above it as `new Function` has. */
export type Compile = (body: string, isAsync: boolean) => () => unknown;

/** Gives a context its way to the host, and returns what answers the host. */
export type Connect = (send: (request: Parcel) => string, compile?: Compile) => (request: string) => Parcel;

/** Answers a request. It never throws unless the macro must stop. */
export type Serve = (request: string) => string;

/** Asks the macro. A sandbox that waits for the answer calls `meanwhile` first, which must not throw. */
export type Ask = (request: string, meanwhile?: () => void) => string;

/** A throw, on its way across the boundary. */
export interface Failure {
  readonly message: string;
  /** The code of a command's error, or of a limit that the sandbox met. */
  readonly code?: string;
  readonly stack?: string;
  /** Stands for what a macro's function threw, so that the macro gets the same value back. */
  readonly token?: number;
  /** Where a syntax error is. */
  readonly line?: number;
  readonly column?: number;
}

/** The properties and the methods of each kind of handle. */
export type HandleShapes = Record<string, { properties: string[]; methods: string[] }>;

/**
 * A message as it leaves the isolate. isolated-vm hands over a long string as external memory that
 * Node's collector never notices, and so piles up; inside an array it is copied to the heap.
 */
export type Parcel = string | [string];
