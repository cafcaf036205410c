// Reads postures from trajectories at any time, as the controller interpolates them.
import { intervalAt } from "../../base/intervals.js";
import { Quintic } from "../../motion/spline.js";
import type { Trajectory } from "../../motion/trajectory.js";

/** It keeps the last interval that it read, since calls mostly come in the order of time. */
export class Playback {
  readonly #quintic: Quintic;
  readonly #values: Float64Array;
  #trajectory?: Trajectory;
  #point = 0;

  constructor(dof: number) {
    this.#quintic = new Quintic(dof);
    this.#values = new Float64Array(dof);
  }

  /** The next call overwrites the result. A time outside the trajectory stands for its nearer end. */
  postureAt(trajectory: Trajectory, timeS: number): Float64Array {
    this.#quintic.evaluate(0, this.#seek(trajectory, timeS), this.#values);
    return this.#values;
  }

  /** The next call overwrites the result. */
  velocitiesAt(trajectory: Trajectory, timeS: number): Float64Array {
    this.#quintic.evaluate(1, this.#seek(trajectory, timeS), this.#values);
    return this.#values;
  }

  /** Loads the interval that holds a time, and returns the share of it that has gone by then. */
  #seek(trajectory: Trajectory, timeS: number): number {
    const { times } = trajectory;
    if (trajectory !== this.#trajectory || timeS < times[this.#point] || timeS > times[this.#point + 1]) {
      this.#trajectory = trajectory;
      this.#point = intervalAt(times, timeS);
      this.#quintic.load(trajectory, this.#point);
    }
    return Math.min(1, Math.max(0, (timeS - times[this.#point]) / this.#quintic.durationS));
  }
}

/** Times from `startS` to `endS`, both included, which cut each interval of a trajectory between them into `parts`. */
export function* sampleTimes({ times }: Trajectory, startS: number, endS: number, parts: number): Generator<number> {
  for (let point = intervalAt(times, startS); point < times.length - 1 && times[point] < endS; point++) {
    const [fromS, toS] = [Math.max(startS, times[point]), Math.min(endS, times[point + 1])];
    for (let part = 0; part < parts; part++) yield fromS + ((toS - fromS) * part) / parts;
  }
  yield endS;
}
