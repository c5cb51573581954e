const NEXT = 0;
const TURN = 1;
const END = 2;
const WRITERS = 3;
const PRINTING = 4;
/** From here on, a cell for each file says whether it has printed all that it will. */
const PRINTED = 5;

/** Thrown out of the work on a file that is no longer wanted. */
export class Stopped extends Error {}

/** What the threads of one job share. They do synchronous work, so they cannot wait for messages. */
export class SharedState {
  constructor(readonly cells: Int32Array) {}

  static create(files: number): SharedState {
    const cells = new Int32Array(new SharedArrayBuffer((PRINTED + files + 1) * Int32Array.BYTES_PER_ELEMENT));
    cells[END] = files;
    return new SharedState(cells);
  }

  /** The index of a file that no thread has had yet. */
  takeFile(): number | undefined {
    const index = Atomics.add(this.cells, NEXT, 1);
    return index < Atomics.load(this.cells, END) ? index : undefined;
  }

  get filesTaken(): number {
    return Atomics.load(this.cells, NEXT);
  }

  /** Gives up the files from this one on. */
  stopFrom(index: number): void {
    const { cells } = this;
    for (let end; index < (end = Atomics.load(cells, END));) Atomics.compareExchange(cells, END, end, index);
    Atomics.notify(cells, TURN);
  }

  checkWanted(index: number): void {
    if (index >= Atomics.load(this.cells, END)) throw new Stopped();
  }

  /** Blocks until the files before this one have been printed. */
  awaitTurn(index: number): void {
    for (let turn; (turn = Atomics.load(this.cells, TURN)) < index;) {
      this.checkWanted(index);
      // The time limit covers a stop that comes between the check and the wait.
      Atomics.wait(this.cells, TURN, turn, 100);
    }
    this.checkWanted(index);
  }

  /** Notes that a file will print no more. It does not wait, so a file that prints nothing holds up no thread. */
  passTurn(index: number): void {
    const { cells } = this;
    Atomics.store(cells, PRINTED + index, 1);
    for (let turn; Atomics.load(cells, PRINTED + (turn = Atomics.load(cells, TURN))) === 1;)
      Atomics.compareExchange(cells, TURN, turn, turn + 1);
    Atomics.notify(cells, TURN);
  }

  /** Runs work that makes a temporary file and reports it. After a stop, such work no longer starts. */
  whileWriting<T>(index: number, work: () => T): T {
    Atomics.add(this.cells, WRITERS, 1);
    try {
      this.checkWanted(index);
      return work();
    } finally {
      Atomics.sub(this.cells, WRITERS, 1);
    }
  }

  get hasWriters(): boolean {
    return Atomics.load(this.cells, WRITERS) > 0;
  }

  /** Takes the terminal from the progress line, and says whether that line was showing. */
  startPrinting(): boolean {
    return Atomics.exchange(this.cells, PRINTING, 2) === 1;
  }

  /** Says whether the progress line may be drawn, and notes that it is. */
  startProgress(): boolean {
    return Atomics.compareExchange(this.cells, PRINTING, 0, 1) < 2;
  }
}
