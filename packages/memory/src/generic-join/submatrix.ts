import { STEADY_HANDICAP } from "../driver/thresholds.js";
import { firstFrom } from "../relations/columns.js";
import { Cursor } from "./cursor.js";

/** A cut, made anew when the loop that moves its lists has gone on. */
export class Submatrix {
  /** Over the rows that are not empty. Its child is over their columns. */
  readonly top: Cursor;
  private round = -1;

  constructor(
    private readonly matrix: Cursor | Submatrix,
    private readonly rows: Cursor,
    private readonly columns: Cursor,
    private readonly depth: number,
  ) {
    const { memory } = rows;
    const child = new Cursor(memory, { keys: memory.integers(0) }, columns.bound, undefined);
    this.top = new Cursor(memory, { keys: memory.integers(0), starts: memory.integers(0) }, rows.bound, child);
  }

  /** `rounds` counts the values that the loop at each depth has taken. */
  refresh(rounds: Float64Array): void {
    if (rounds[this.depth] === this.round) return;
    this.round = rounds[this.depth]!;
    if (this.matrix instanceof Submatrix) this.matrix.refresh(rounds);
    this.fill(this.matrix instanceof Submatrix ? this.matrix.top : this.matrix);
  }

  discard(): void {
    const { top } = this;
    top.memory.discard(top.keys, top.starts, top.child!.keys);
  }

  private fill(matrix: Cursor): void {
    const { top, rows, columns } = this;
    const child = top.child!;
    const [leader, other] = rows.end - rows.start < matrix.end ? [rows, matrix] : [matrix, rows];
    const length = leader.end - leader.start;
    other.expect(length);
    top.forget();
    child.forget();
    top.keys = this.withRoom(top.keys, length, 0);
    top.starts = this.withRoom(top.starts!, length + 1, 0);
    let count = 0;
    let size = 0;
    for (let at = leader.start; at < leader.end; at++) {
      const key = leader.keys[at]!;
      const entry = other.entryOf(key);
      if (entry === 0) continue;
      const row = leader === matrix ? at : entry - 1;
      child.keys = this.withRoom(child.keys, size + columns.end - columns.start + 1, size);
      top.keys[count] = key;
      top.starts[count] = size;
      const before = size;
      size = intersect(matrix.child!.keys, matrix.starts![row]!, matrix.starts![row + 1]!, columns, child.keys, size);
      if (size > before) count++;
    }
    top.starts[count] = size;
    top.end = count;
    top.memory.meter.spend(length);
  }

  /** The array, or a longer one that begins alike. */
  private withRoom(array: Int32Array, length: number, kept: number): Int32Array {
    if (length <= array.length) return array;
    const { memory } = this.top;
    const longer = memory.integers(2 * length);
    longer.set(array.subarray(0, kept));
    memory.discard(array);
    return longer;
  }
}

/** Writes the keys of a sorted range that `other` has too into `target`, from `first` on. Gives where they end. */
function intersect(keys: Int32Array, start: number, end: number, other: Cursor, target: Int32Array, first: number) {
  const otherLength = other.end - other.start;
  let size = first;
  if (end - start > STEADY_HANDICAP * otherLength) {
    for (let place = other.start, at = start; place < other.end; place++) {
      const key = other.keys[place]!;
      at = firstFrom(keys, at, end, key);
      if (at < end && keys[at] === key) target[size++] = key;
    }
    other.memory.meter.spend(otherLength);
    return size;
  }
  other.expect(end - start);
  if (other.isMarked) size = copyFlagged(keys, start, end, other.flags, target, size);
  else for (let at = start; at < end; at++) if (other.entryOf(keys[at]!) !== 0) target[size++] = keys[at]!;
  other.memory.meter.spend(end - start);
  return size;
}

function copyFlagged(
  keys: Int32Array,
  start: number,
  end: number,
  flags: Uint8Array,
  target: Int32Array,
  first: number,
) {
  let size = first;
  for (let at = start; at < end; at++) {
    const key = keys[at]!;
    target[size] = key;
    size += flags[key]!;
  }
  return size;
}
