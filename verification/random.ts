/** Seeded pseudo-random numbers in [0, 1): Park and Miller's generator, with the multiplier 48271. */
export function seededRandom(seed: number): () => number {
  let state = ((seed + 1) * 1_000_003) % 2147483647;
  return () => {
    state = (state * 48271) % 2147483647;
    return (state - 1) / 2147483646;
  };
}

/** A number in [0, 1) that depends only on the seed and the position, whatever the order in which it is asked for. */
export function noiseAt(seed: number, position: readonly number[]): number {
  let hash = seed;
  for (const part of position) {
    hash = Math.imul(hash ^ Math.floor(part), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
    hash ^= hash >>> 13;
  }
  return (hash >>> 0) / 2 ** 32;
}
