/** A list of objects that is quicker than the built-in array. Nothing is ever freed, so busy code must reuse its objects. */
export class List<T> {
  length: i32 = 0;
  private items: StaticArray<T | null> = new StaticArray(0);

  @inline at(index: i32): T {
    return changetype<T>(this.items[index]);
  }

  @inline push(item: T): void {
    if (this.length === this.items.length) this.grow();
    this.items[this.length++] = item;
  }

  /** Adds an item and returns it. It is one that the list had before it was shortened, with its old fields, or else a new one. */
  @inline add(): T {
    if (this.length === this.items.length) this.grow();
    if (!this.items[this.length]) this.items[this.length] = instantiate<T>();
    return this.at(this.length++);
  }

  @inline swap(one: i32, other: i32): void {
    const item = this.items[one];
    this.items[one] = this.items[other];
    this.items[other] = item;
  }

  /** Takes an item out and returns it. It stays valid until the next `add`. */
  @inline remove(index: i32): T {
    for (this.length--; index < this.length; index++) this.swap(index, index + 1);
    return this.at(index);
  }

  private grow(): void {
    const items = new StaticArray<T | null>(max(4, 2 * this.length));
    for (let index = 0; index < this.length; index++) items[index] = this.items[index];
    this.items = items;
  }
}
