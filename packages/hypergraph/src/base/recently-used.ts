/** A map that forgets the least recently used entry once it has too many. */
export class RecentlyUsed<Entry> {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly most: number) {}

  get(key: string): Entry | undefined {
    const entry = this.entries.get(key);
    if (entry !== undefined) this.set(key, entry);
    return entry;
  }

  set(key: string, entry: Entry): void {
    const { entries } = this;
    entries.delete(key);
    entries.set(key, entry);
    if (entries.size > this.most) entries.delete(entries.keys().next().value ?? key);
  }
}
