import { intervalAt } from "../../base/intervals.js";
import type { Motion, Phase } from "../content.js";
import { floats, unpack } from "./dom.js";

/** Zooming stops at a window of this length. */
const MIN_WINDOW_S = 0.25;

/** The one time cursor, and the window of time around it, that the view, the plots and the lists all follow. */
export class Player {
  readonly timesS: Float64Array;
  readonly durationS: number;
  /** One array of samples per joint. */
  readonly positions: Float32Array[];
  timeS = 0;
  phase = 0;
  window: [startS: number, endS: number];
  playing = false;
  rate = 1;
  readonly #phaseEdgesS: number[];
  readonly #listeners: (() => void)[] = [];
  #frame = 0;

  constructor(readonly motion: Motion) {
    this.timesS = new Float64Array(unpack(motion.timesS));
    this.durationS = this.timesS[this.timesS.length - 1];
    this.positions = motion.joints.map(({ positions }) => floats(positions));
    this.window = [0, this.durationS];
    this.#phaseEdgesS = [...motion.phases.map((phase) => this.spanOf(phase)[0]), this.durationS];
  }

  spanOf({ firstSample, lastSample }: Phase): [startS: number, endS: number] {
    return [this.timesS[firstSample], this.timesS[lastSample]];
  }

  /** Calls the listener now, and after every change. */
  follow(listener: () => void): void {
    this.#listeners.push(listener);
    listener();
  }

  /** Like `follow`, but only when `read` gives another value. */
  watch<Value>(read: () => Value, listener: (value: Value) => void): void {
    let last: Value | undefined;
    this.follow(() => {
      if (read() !== last) listener((last = read()));
    });
  }

  /** The phase that runs at a time. */
  phaseAt(timeS: number): number {
    return intervalAt(this.#phaseEdgesS, timeS);
  }

  /** Stops playing, and takes the cursor to a time. */
  jump(timeS: number): void {
    this.pause();
    this.seek(timeS);
  }

  /** A sampled quantity at the cursor. */
  read(samples: Float32Array): number {
    const { timesS, timeS } = this;
    const at = intervalAt(timesS, timeS);
    const share = (timeS - timesS[at]) / (timesS[at + 1] - timesS[at]) || 0;
    return share === 0 ? samples[at] : samples[at] + share * (samples[at + 1] - samples[at]);
  }

  seek(timeS: number): void {
    this.timeS = Math.min(this.durationS, Math.max(0, timeS));
    this.phase = this.phaseAt(this.timeS);
    const [startS, endS] = this.window;
    if (this.timeS < startS || this.timeS > endS) this.#centreWindow(endS - startS);
    this.#notify();
  }

  /** Magnifies the time axis around the cursor. */
  zoom(factor: number): void {
    this.#centreWindow(Math.min(this.durationS, Math.max(MIN_WINDOW_S, (this.window[1] - this.window[0]) / factor)));
    this.#notify();
  }

  pause(): void {
    cancelAnimationFrame(this.#frame);
    this.playing = false;
    this.#notify();
  }

  toggle(): void {
    if (this.playing) return this.pause();
    this.playing = true;
    let lastMs = performance.now();
    const advance = () => {
      const nowMs = performance.now();
      this.seek(this.timeS + (this.rate * (nowMs - lastMs)) / 1000);
      lastMs = nowMs;
      if (this.timeS < this.durationS) this.#frame = requestAnimationFrame(advance);
      else this.pause();
    };
    this.#frame = requestAnimationFrame(advance);
    this.seek(this.timeS < this.durationS ? this.timeS : 0);
  }

  #centreWindow(lengthS: number): void {
    const startS = Math.max(0, Math.min(this.durationS - lengthS, this.timeS - lengthS / 2));
    this.window = [startS, startS + lengthS];
  }

  #notify(): void {
    for (const listener of this.#listeners) listener();
  }
}
