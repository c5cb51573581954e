// The little that is used of WebAssembly, which TypeScript declares only for pages, and of QuickJS's C interface.

export interface Memory {
  readonly buffer: ArrayBuffer;
  grow(pages: number): number;
}

export interface Table {
  grow(slots: number): number;
  set(slot: number, value: unknown): void;
}

export const Wasm = Reflect.get(globalThis, 'WebAssembly') as {
  Memory: new (limits: { initial: number; maximum: number }) => Memory;
  Instance: new (module: object, imports: object) => { exports: Record<string, unknown> };
  Module: new (bytes: Uint8Array) => object;
};

/** What the Asyncify build passes to a function of ours, so that it can wait. */
export interface Asyncify {
  handleSleep(start: (wake: (result: number) => void) => void): number;
}

/** An instance of the library. Values and strings are pointers into its memory. */
export interface Library extends Record<`_${string}`, (...args: number[]) => number> {
  readonly HEAPU8: Uint8Array;
  callbacks: {
    callFunction(
      asyncify: Asyncify | undefined,
      context: number,
      self: number,
      count: number,
      args: number,
    ): number;
    shouldInterrupt(): number;
    freeHostRef(): void;
  };
  cwrap(
    name: string,
    returns: 'number',
    takes: string[],
    options: object,
  ): (...args: number[]) => number | Promise<number>;
  UTF8ToString(pointer: number): string;
}

export type LoadLibrary = (settings: object) => Promise<Library>;
