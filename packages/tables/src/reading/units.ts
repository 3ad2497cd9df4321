/** Room for a longer text is given back, so that no array of great size stays alive. */
const MOST_KEPT = 2 ** 17;

/** One text at a time as its UTF-16 units, which a loop reads several times as fast as a string. */
export class Units {
  /** It may be longer than the text. */
  units = new Uint16Array(0);
  length = 0;

  of(text: string): this {
    const units = this.roomFor(text.length);
    for (let at = 0; at < text.length; at++) units[at] = text.charCodeAt(at);
    this.length = text.length;
    return this;
  }

  /** From valid UTF-8. The platform's decoder would make a string, which takes longer than all else for a short text. */
  decode(bytes: Uint8Array, start: number, end: number): this {
    const units = this.roomFor(end - start);
    let length = 0;
    for (let at = start; at < end; ) {
      let code = bytes[at++] ?? 0;
      if (code >= 0x80) {
        const following = code < 0xe0 ? 1 : code < 0xf0 ? 2 : 3;
        code &= 0x3f >> following;
        for (const last = at + following; at < last; at++) code = (code << 6) | ((bytes[at] ?? 0) & 0x3f);
        if (code > 0xffff) {
          units[length++] = 0xd7c0 + (code >> 10);
          code = 0xdc00 | (code & 0x3ff);
        }
      }
      units[length++] = code;
    }
    this.length = length;
    return this;
  }

  private roomFor(length: number): Uint16Array {
    if (length > this.units.length || this.units.length > MOST_KEPT) this.units = new Uint16Array(2 * length);
    return this.units;
  }
}
