// Chooses few points of the reference, such that the quintics between them keep the limits, the path and its speed.
import { Chain, at } from "../../kinematics/wasm/exact/memory";
import { MAX_JOINTS } from "../../kinematics/wasm/memory";
import { metric, positionToleranceM } from "./arm";
import { POSITION, evaluateCurve } from "./curve";
import { efforts } from "./gridLimits";
import { admits, alongs, distanceAtM, distancesM, rowVertices } from "./guide";
import { checkpoint, noteFault, overloads, touches } from "./host";
import { List } from "../../kinematics/wasm/list";
import { join, keepsLimits, writePositions, writeVelocities } from "./quintic";
import { alongAt, lastTick, setTicks, tickS, timeAtS, writeState } from "./reference";
import { SAMPLES, noteSpeeds, speedsFollow } from "./speedLog";

/**
 * Shares of the spare tolerance: what a long interval aims for at a few samples, what it must keep at every vertex and
 * between them, and what a single tick, which cannot be shortened, must keep. The rest covers the gaps between samples.
 */
const AIM_SHARE = 0.65;
const KEEP_SHARE = 0.8;
const TICK_SHARE = 0.95;

/** How far an interval may take a joint from the reference, however little that moves the tool. */
const MAX_OFF_RAD = 0.01;

/** Points lie no farther apart than this, so that tools which draw or check a few samples of each interval can follow. */
const MAX_INTERVAL_M = 0.15;

/** The states at the two ends of the interval in hand. */
export const FROM: usize = memory.data(3 * 8 * MAX_JOINTS, 16);
export const TO: usize = memory.data(3 * 8 * MAX_JOINTS, 16);
const VALUES: usize = memory.data(8 * MAX_JOINTS, 16);

/** Each point after the first, as its time and then its state. They are of use only if no fault was noted. */
export const points = new List();
/** When each row is passed. */
export const passesS = new List();

const enum Verdict {
  Sound,
  LeavesPath,
  Other,
}

let tick: f64 = 0;

export function thin(seconds: f64, last: f64): void {
  setTicks(seconds, last);
  points.length = passesS.length = 0;
  writeState((tick = 0), FROM);
  for (let ticks: f64 = 8; tick < lastTick;) {
    const along = alongAt(secondsAfter(0));
    checkpoint(along / alongs.last);
    ticks = longestLikely(ticks);
    let verdict = verdictOver(ticks);
    while (verdict != Verdict.Sound && ticks > 1) verdict = verdictOver((ticks = floor(0.7 * ticks)));
    if (verdict != Verdict.Sound) {
      // One fault for each step is enough to tell where the next attempt must take more care.
      noteFault(along, ticks * tickS, verdict == Verdict.LeavesPath);
      const nextS = timeAtS(alongs[alongs.intervalAt(along) + 1]);
      joinOver((ticks = max(1, ceil(nextS / tickS) - tick)));
    }
    tick += ticks;
    memory.copy(FROM, TO, 3 * 8 * MAX_JOINTS);
    points.push(secondsAfter(0));
    points.append(TO, 3 * Chain.dof);
  }
  for (let row = 0; row < rowVertices.length; row++) passesS.push(timeAtS(alongs[rowVertices[row] as i32]));
}

/** Gallops from a guess, then bisects to within a sixth. */
function longestLikely(guess: f64): f64 {
  const left = lastTick - tick;
  let good: f64 = 1;
  let bad = left + 1;
  for (let ticks = min(left, max(2, guess)); ticks > good && ticks < bad;) {
    if (isLikely(ticks)) good = ticks;
    else bad = ticks;
    if (bad > left) ticks = min(left, 2 * good);
    else if (6 * bad > 7 * good) ticks = good == 1 && bad > 2 ? ceil(bad / 2) : floor((good + bad) / 2);
  }
  return good;
}

function isLikely(ticks: f64): bool {
  const startM = distanceAtM(alongAt(secondsAfter(0)));
  if (distanceAtM(alongAt(secondsAfter(ticks))) - startM > MAX_INTERVAL_M || !keepsLimitsOver(ticks)) return false;
  for (let sample = 0; sample < SAMPLES; sample++) {
    const fraction = ((sample as f64) + 0.5) / SAMPLES;
    const along = alongAt(secondsAfter(fraction * ticks));
    evaluateCurve(along);
    writePositions(fraction, VALUES);
    for (let j = 0; j < Chain.dof; j++)
      if (abs(at(VALUES, j) - at(POSITION, j)) * metric[j] > MAX_OFF_RAD) return false;
    if (!admits(VALUES, along, AIM_SHARE)) return false;
    writeVelocities(fraction, VALUES);
    noteSpeeds(sample, VALUES);
  }
  return speedsFollow();
}

/** Whether the next interval would pass the plan's final check. */
function verdictOver(ticks: f64): Verdict {
  if (!keepsLimitsOver(ticks)) return Verdict.Other;
  if (!holdsPath(ticks)) return Verdict.LeavesPath;
  return touches(ticks * tickS) ? Verdict.Other : Verdict.Sound;
}

function keepsLimitsOver(ticks: f64): bool {
  joinOver(ticks);
  return keepsLimits() && !(efforts.length > 0 && overloads(ticks * tickS));
}

function holdsPath(ticks: f64): bool {
  const samples = min<f64>(SAMPLES - 1, 3 * ticks);
  for (let sample: f64 = 1; sample <= samples; sample++) {
    const timeS = secondsAfter((ticks * sample) / samples);
    if (!holdsAt(ticks, timeS, alongAt(timeS))) return false;
  }
  const start = alongAt(secondsAfter(0));
  const end = alongAt(secondsAfter(ticks));
  for (let step = alongs.intervalAt(start); step < alongs.length - 1 && alongs[step] < end; step++) {
    const parts = distancesM[step + 1] - distancesM[step] > positionToleranceM() ? 2 : 1;
    for (let part = 1; part <= parts; part++) {
      const along = alongs[step] + ((alongs[step + 1] - alongs[step]) * part) / parts;
      if (along > start && along < end && !holdsAt(ticks, timeAtS(along), along)) return false;
    }
  }
  return true;
}

function holdsAt(ticks: f64, timeS: f64, along: f64): bool {
  writePositions((timeS - secondsAfter(0)) / (ticks * tickS), VALUES);
  return admits(VALUES, along, ticks > 1 ? KEEP_SHARE : TICK_SHARE);
}

function joinOver(ticks: f64): void {
  writeState(tick + ticks, TO);
  join(FROM, TO, ticks * tickS);
}

/** The time so many ticks after the last point. */
function secondsAfter(ticks: f64): f64 {
  return (tick + ticks) * tickS;
}
