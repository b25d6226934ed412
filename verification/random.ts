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

/** Draws of several kinds from one seed. Seeds that follow each other give draws that have nothing in common. */
export class Dice {
  private drawn = 0;

  constructor(private readonly seed: number) {}

  between(low: number, high: number): number {
    return low + (high - low) * noiseAt(0x5eed, [this.seed, this.drawn++, 1]);
  }

  /** Even in the logarithm, and rounded to three digits. */
  size(low: number, high: number): number {
    return Number((low * (high / low) ** this.between(0, 1)).toPrecision(3));
  }

  /** Both ends may come up. */
  whole(low: number, high: number): number {
    return Math.floor(this.between(low, high + 1));
  }

  chance(probability: number): boolean {
    return this.between(0, 1) < probability;
  }

  maybe<T>(probability: number, draw: () => T): T | undefined {
    return this.chance(probability) ? draw() : undefined;
  }

  pick<const T>(items: readonly T[]): T {
    return items[this.whole(0, items.length - 1)];
  }

  some<T>(low: number, high: number, draw: (index: number) => T): T[] {
    return Array.from({ length: this.whole(low, high) }, (_, index) => draw(index));
  }
}
