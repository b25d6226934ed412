/** Each level runs all that the levels before it run. */
export const LEVELS = ["quick", "default", "full"] as const;
export type Level = (typeof LEVELS)[number];

export function reaches(level: Level, needed: Level): boolean {
  return LEVELS.indexOf(level) >= LEVELS.indexOf(needed);
}
