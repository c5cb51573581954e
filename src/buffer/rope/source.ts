/** A few kilobytes of text that live outside the buffer and are decoded on demand. It never changes. */
export interface SourceChunk {
  /** Its UTF-16 units, more than 0. */
  readonly length: number;
  /** How many of them are `"\n"`. */
  readonly breaks: number;
  /** The text. The buffer calls this often and keeps little, so cache recent results. */
  read(): string;
  /**
   * Whether the text alone gives the stored bytes back. Only then does the buffer turn any of it
   * into strings; otherwise what an edit leaves alone stays a range of this chunk.
   */
  isPlain(): boolean;
  /**
   * The lines in which a literal starts, or may start and run on past the chunk,
   * in order. It lets a search pass over text that is never decoded. Nothing means "read me instead".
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
   * The chunk that replacing every occurrence of a literal gives, without decoding either. It must give
   * nothing if an occurrence may run on past its end, or a surrogate pair lie across an edge of either.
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

/** Text that is counted from the start, a chunk at a time, only as far as it is needed. */
export interface TextSource {
  /** The chunk with this index, or nothing past the end. Each is first asked for after the one before. */
  chunk(index: number): SourceChunk | undefined;
  /** About how many UTF-16 units the chunks from this index on have, told without reading them. */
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

/** A stretch of text as it is stored: in memory, or in a source. */
export type Piece = string | ChunkRange;

/** A place outside memory for text that big edits produce. */
export interface Spill {
  /** Stores a few kilobytes of pieces as one chunk, or returns nothing to leave them in memory. */
  store(pieces: readonly Piece[]): SourceChunk | undefined;
}
