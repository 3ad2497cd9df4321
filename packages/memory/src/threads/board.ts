const [NEXT_CHUNK, STOPPED, FIRST_SEAT] = [0, 1, 2];
const [WORK, BYTES] = [0, 1];
const TOTALS_BYTES = 16;
const [OFFERED, TAKEN, WITHDRAWN] = [0, 1, 2];

/** The counters through which the threads of one job agree. Each worker is offered a seat, and may come too late. */
export class Board {
  private readonly totals: BigInt64Array;
  private readonly flags: Int32Array;

  constructor(
    readonly buffer: SharedArrayBuffer,
    private readonly chunks: number,
  ) {
    this.totals = new BigInt64Array(buffer, 0, 2);
    this.flags = new Int32Array(buffer, TOTALS_BYTES);
  }

  static open(seats: number, chunks: number, firstChunk: number): Board {
    const board = new Board(new SharedArrayBuffer(TOTALS_BYTES + 4 * (FIRST_SEAT + seats)), chunks);
    board.flags[NEXT_CHUNK] = firstChunk;
    return board;
  }

  get nextChunk(): number {
    return Atomics.load(this.flags, NEXT_CHUNK);
  }

  /** A chunk that no other thread gets, unless none is left. */
  takeChunk(): number | undefined {
    const chunk = Atomics.add(this.flags, NEXT_CHUNK, 1);
    return chunk < this.chunks ? chunk : undefined;
  }

  dropChunks(): void {
    Atomics.store(this.flags, NEXT_CHUNK, this.chunks);
  }

  /** Makes the workers leave even the chunks that they have begun. */
  stop(): void {
    this.dropChunks();
    Atomics.store(this.flags, STOPPED, 1);
  }

  /** A board is the workers' abort signal. */
  get aborted(): boolean {
    return Atomics.load(this.flags, STOPPED) === 1;
  }

  /** Whether the seat was still on offer. If so, the main thread will wait for this worker's reply. */
  takeSeat(seat: number): boolean {
    return Atomics.compareExchange(this.flags, FIRST_SEAT + seat, OFFERED, TAKEN) === OFFERED;
  }

  /** Whether the seat was never taken. */
  withdrawSeat(seat: number): boolean {
    return Atomics.compareExchange(this.flags, FIRST_SEAT + seat, OFFERED, WITHDRAWN) !== TAKEN;
  }

  addWork(tuples: number): void {
    Atomics.add(this.totals, WORK, BigInt(Math.round(tuples)));
  }

  /** The workers' work since this was last asked. */
  collectWork(): number {
    return Number(Atomics.exchange(this.totals, WORK, 0n));
  }

  /** Gives the bytes that all workers then hold. */
  addBytes(bytes: number): number {
    return Number(Atomics.add(this.totals, BYTES, BigInt(Math.round(bytes)))) + Math.round(bytes);
  }
}
