import type { Random } from '../../src/numerics/random.js';

/** Unit normal values whose neighbours correlate by `rho`, as behind a first-order filter. */
export function autoregressive(random: Random, count: number, rho: number): number[] {
  let value = random.normal();
  return Array.from({ length: count }, () => {
    value = rho * value + Math.sqrt(1 - rho ** 2) * random.normal();
    return value;
  });
}

/** Unit normal values, nine tenths of whose variance stays for `stay` epochs, as multipath does at one place. */
export function placeBound(random: Random, count: number, stay: number): number[] {
  const places = Array.from({ length: Math.ceil(count / stay) }, () => random.normal());
  return Array.from(
    { length: count },
    (_, i) => Math.sqrt(0.9) * places[Math.floor(i / stay)] + Math.sqrt(0.1) * random.normal(),
  );
}
