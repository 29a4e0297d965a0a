export function assertCount(count: number): void {
  if (Number.isInteger(count) && count >= 1) return;
  throw new RangeError(`the count must be a whole number of 1 or more, not ${count}`);
}
