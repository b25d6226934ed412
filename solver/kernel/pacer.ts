/**
 * On a small grid, or while other programs hold the cores, a team can be slower than one thread. Since both give the
 * same bits, this times them as the run goes and uses the faster, trying the other ever more rarely while it loses.
 */

import type { Team } from "./threads.js";

/** Milliseconds: one measurement spans several of the system's time slices. */
const WINDOW = 15;
const [LEAST_PATIENCE, MOST_PATIENCE] = [8, 200];

export class Pacer {
  private shared = false;
  private onTrial = false;
  /** Milliseconds a step, alone and shared, as last measured. */
  private readonly costs = [Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
  private window = { milliseconds: 0, steps: 0 };
  private patience = LEAST_PATIENCE;
  /** A run that is over by the first trial never starts the workers. */
  private windowsToTrial = LEAST_PATIENCE;

  constructor(
    private readonly team: Pick<Team, "hire" | "isReady">,
    private readonly now: () => number = () => performance.now(),
  ) {}

  /** Has `work` take `steps` steps in all, in portions that are multiples of `grain` where possible. */
  run(steps: number, grain: number, work: (count: number, shared: boolean) => void): void {
    for (let left = steps; left > 0; ) {
      const perStep =
        this.window.steps > 0 ? this.window.milliseconds / this.window.steps : this.costs[Number(this.shared)];
      const count = Math.min(left, grain * Math.max(1, Math.floor(WINDOW / 8 / Math.max(perStep, 1e-4) / grain)));
      const began = this.now();
      work(count, this.shared);
      this.window.milliseconds += this.now() - began;
      this.window.steps += count;
      left -= count;
      if (this.window.milliseconds >= WINDOW) this.decide();
    }
  }

  private decide(): void {
    this.costs[Number(this.shared)] = this.window.milliseconds / this.window.steps;
    this.window = { milliseconds: 0, steps: 0 };
    const teamWins = this.costs[1] < 0.92 * this.costs[0];
    if (this.onTrial) {
      this.patience = teamWins === this.shared ? LEAST_PATIENCE : Math.min(MOST_PATIENCE, 3 * this.patience);
      [this.shared, this.onTrial, this.windowsToTrial] = [teamWins, false, this.patience];
    } else if (--this.windowsToTrial <= 0 || (this.shared && !teamWins)) {
      void this.team.hire();
      if (this.team.isReady) [this.shared, this.onTrial] = [!this.shared, true];
    }
  }
}
