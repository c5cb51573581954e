/** A few kilobytes of text that live outside the buffer and are decoded on demand. It never changes. */
export interface SourceChunk {
  /** The length in UTF-16 code units. It must be more than 0. */
  readonly length: number;
  /** The number of line breaks (`"\n"`) in the text. */
  readonly breaks: number;
  /** Returns the text. The buffer calls this often and caches little, so cache recent results yourself. */
  read(): string;
  /**
   * Returns whether encoding the text gives exactly the stored bytes. If so, the buffer may copy parts of it
   * into plain strings. If not, unedited text stays a reference to this chunk.
   */
  isPlain(): boolean;
  /**
   * Speeds up a search by sparing it the decoding. Returns, in order, the lines in which `literal` starts.
   * Include a line in which it may start and continue in the next chunk. Return `undefined` to have the chunk
   * read as usual.
   */
  linesWith?(literal: string):
    | readonly {
        /** Where in the chunk `text` starts. */
        readonly from: number;
        /** The line, with the line breaks before and after it as far as the chunk has them. */
        readonly text: string;
      }[]
    | undefined;
  /**
   * Speeds up a replacement. Returns a new chunk with every occurrence of a literal replaced, without
   * decoding either chunk. It must return `undefined` if an occurrence may continue in the next chunk. It
   * must also do so if a surrogate pair may lie across an edge of either chunk.
   */
  replaceAll?(
    literal: string,
    replacement: string,
  ):
    | {
        /** The new text. */
        readonly chunk: SourceChunk;
        /** How many occurrences were replaced. */
        readonly count: number;
      }
    | undefined;
}

/**
 * A text that is read on demand. The buffer scans it from the start, a chunk at a time, only as far as it
 * needs.
 */
export interface TextSource {
  /** Returns the chunk with this index, or `undefined` past the end. Chunks are first requested in order. */
  chunk(index: number): SourceChunk | undefined;
  /** Estimates the length of the chunks from this index on, in UTF-16 code units, without reading them. */
  estimateFrom?(index: number): number;
  /** @internal Whether a literal is known not to occur from this chunk on. A long search asks now and then. */
  lacksFrom?(index: number, literal: string): boolean;
}

/** Part of a chunk, in UTF-16 units from the chunk's start. */
export interface ChunkRange {
  /** The chunk that holds the text. */
  readonly chunk: SourceChunk;
  /** Where the part starts. */
  readonly from: number;
  /** Where it ends. */
  readonly to: number;
}

/** A part of the text as it is stored: a string in memory, or a reference into a source. */
export type Piece = string | ChunkRange;

/** A place outside memory for text that big edits produce. */
export interface Spill {
  /**
   * Stores a few kilobytes of pieces, and returns them as one chunk. Return `undefined` to leave them in
   * memory.
   */
  store(pieces: readonly Piece[]): SourceChunk | undefined;
}
