/** A list of objects that is faster than the built-in array. Memory is never freed, so hot code must reuse its objects. */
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

  /** Appends an item and returns it. An object left from before the list was shortened is reused, with its old fields. */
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

  /** Removes an item and returns it. The item stays valid until the next `add`. */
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
