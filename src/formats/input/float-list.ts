/** A growing list of numbers outside the JavaScript heap, where millions of them would burden the collector. */
export class FloatList {
  private store = new Float64Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.store.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.length++] = value;
  }

  /** The numbers so far; not a copy. */
  get values(): Float64Array {
    return this.store.subarray(0, this.length);
  }
}
