/** Longer texts get an array of their own, so that none of great size stays alive. */
const MOST_REUSED = 2 ** 17;

const encoder = new TextEncoder();

/** Turns texts into arrays of their UTF-16 units, which a loop reads several times as fast. Each overwrites the last. */
export class Units {
  private units = new Uint16Array(0);
  private bytes = new Uint8Array(0);

  /** The array may be longer than the text. */
  of(text: string): Uint16Array {
    const { length } = text;
    if (length > MOST_REUSED) return copy(text, new Uint16Array(length), new Uint8Array(length));
    if (length > this.units.length)
      [this.units, this.bytes] = [new Uint16Array(2 * length), new Uint8Array(2 * length)];
    return copy(text, this.units, this.bytes);
  }
}

function copy(text: string, units: Uint16Array, bytes: Uint8Array): Uint16Array {
  const { length } = text;
  // The platform copies ASCII faster than a loop can, once the text is long enough to pay for the call.
  const isAscii = length > 256 && encoder.encodeInto(text, bytes.subarray(0, length)).read === length;
  if (isAscii) units.set(bytes.subarray(0, length));
  else for (let at = 0; at < length; at++) units[at] = text.charCodeAt(at);
  return units;
}
