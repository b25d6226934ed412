/** The processes that share a run. Without MPI there is one, and every exchange is with itself. */
import { deserialize, serialize } from "node:v8";

export interface Ranks {
  readonly rank: number;
  readonly size: number;
  /** Every rank's bytes, in the order of the ranks. */
  allGather(data: Uint8Array): Uint8Array[];
  /** Sends to one rank while it receives from another. −1 is nobody. */
  shift(send: Uint8Array, to: number, receive: Uint8Array, from: number): void;
}

export const ALONE: Ranks = { rank: 0, size: 1, allGather: (data) => [data], shift: () => {} };

/** Every rank's value. All of them must call this at the same point. */
export function gather<T>(ranks: Ranks, value: T): T[] {
  return ranks.size === 1 ? [value] : ranks.allGather(serialize(value)).map((bytes) => deserialize(bytes));
}

/** This rank's even share of `count` things. */
export function shareOf({ rank, size }: Ranks, count: number): number[] {
  const [first, last] = [rank, rank + 1].map((k) => Math.floor((k * count) / size));
  return Array.from({ length: last - first }, (_, k) => first + k);
}
