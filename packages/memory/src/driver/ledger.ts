const [NEXT_MORSEL, STOPPED, FIRST_SEAT] = [0, 1, 2];
const [WORK, BYTES] = [0, 1];
const TOTALS_BYTES = 16;
const BYTES_PER_ENTRY = 20;
const [OFFERED, TAKEN, WITHDRAWN] = [0, 1, 2];

/** The counters through which the threads of one job agree. Each worker is offered a seat, and may come too late. */
export class Ledger {
  private readonly totals: BigInt64Array;
  private readonly flags: Int32Array;
  /** The work of each morsel and what it found, and whether those are written. */
  private readonly entries: Float64Array;
  private readonly isEntered: Int32Array;

  constructor(
    readonly buffer: SharedArrayBuffer,
    private readonly morsels: number,
  ) {
    this.totals = new BigInt64Array(buffer, 0, 2);
    this.entries = new Float64Array(buffer, TOTALS_BYTES, 2 * morsels);
    this.isEntered = new Int32Array(buffer, TOTALS_BYTES + this.entries.byteLength, morsels);
    this.flags = new Int32Array(buffer, TOTALS_BYTES + BYTES_PER_ENTRY * morsels);
  }

  static open(seats: number, morsels: number, firstMorsel: number): Ledger {
    const ledger = new Ledger(
      new SharedArrayBuffer(TOTALS_BYTES + BYTES_PER_ENTRY * morsels + 4 * (FIRST_SEAT + seats)),
      morsels,
    );
    ledger.flags[NEXT_MORSEL] = firstMorsel;
    return ledger;
  }

  get nextMorsel(): number {
    return Atomics.load(this.flags, NEXT_MORSEL);
  }

  /** A morsel that no other thread gets, unless none is left. */
  takeMorsel(): number | undefined {
    const morsel = Atomics.add(this.flags, NEXT_MORSEL, 1);
    return morsel < this.morsels ? morsel : undefined;
  }

  enter(morsel: number, work: number, found: number): void {
    this.entries[2 * morsel] = work;
    this.entries[2 * morsel + 1] = found;
    Atomics.store(this.isEntered, morsel, 1);
  }

  /** Undefined until the morsel is done. */
  entryOf(morsel: number): { work: number; found: number } | undefined {
    if (morsel >= this.morsels || Atomics.load(this.isEntered, morsel) === 0) return undefined;
    return { work: this.entries[2 * morsel]!, found: this.entries[2 * morsel + 1]! };
  }

  dropMorsels(): void {
    Atomics.store(this.flags, NEXT_MORSEL, this.morsels);
  }

  /** Makes the workers leave even the morsels that they have begun. */
  stop(): void {
    this.dropMorsels();
    Atomics.store(this.flags, STOPPED, 1);
  }

  /** A ledger is the workers' abort signal. */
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
