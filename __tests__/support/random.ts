/** Returns seeded random number generators (mulberry32), so that a simulation gives the same result every time. */
export function seeded(seed) {
  const uniform = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return (((mixed ^ (mixed >>> 14)) >>> 0) + 0.5) / 2 ** 32;
  };
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  /** Draws from Student's t with 2 degrees of freedom, whose variance is infinite. */
  const heavy = () => normal() / Math.sqrt(-Math.log(uniform()));
  return { uniform, normal, heavy, below: (limit) => Math.floor(uniform() * limit) };
}

export function times(count, make) {
  return Array.from({ length: count }, (_value, index) => make(index));
}

export function shareOf(trials, trial) {
  return times(trials, trial).filter(Boolean).length / trials;
}

export function shuffled(random, list) {
  return list
    .map((item) => [random.uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);
}
