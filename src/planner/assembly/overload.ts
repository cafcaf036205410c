// Timing can slow the arm down until its joints' efforts are within their limits, but only if it can hold its load when
// it stands still. That is checked here, before timing, so that the user hears of the real cause.
import { say, waypoint, type Notice, type Text } from "../../base/notice.js";
import type { Cell } from "../../cell/cell.js";
import type { Checkpoint } from "../../base/progress.js";
import { HOLDING_SHARE, overloadAt, type Overload } from "../../dynamics/holding.js";
import { loadArm } from "../../dynamics/loadedArm.js";
import { postureOf, type Track } from "../../tracking/problem.js";

type Posture = readonly number[];

/** Says where the arm cannot stand still under its load, if that is so at its start, at home or anywhere on the tracks. */
export function findOverload(tracks: readonly Track[], job: Cell & { checkpoint: Checkpoint }): Notice | undefined {
  const { limits, origin, home, checkpoint } = job;
  const { dynamics } = limits;
  if (!dynamics) return undefined;
  const atHome = home && overloadAt(dynamics, home);
  if (atHome) return describe("at home", atHome, [home], job);
  const atOrigin = origin && overloadAt(dynamics, origin.posture);
  if (atOrigin) return describe("where it starts", atOrigin, [origin.posture], job);
  const found = tracks.flatMap((track) =>
    Array.from(track.waypoints).flatMap((at, row) => {
      if (row % 1024 === 0) checkpoint("timing", 0);
      const posture = postureOf(track, row);
      const overload = overloadAt(dynamics, posture);
      return overload ? [{ overload, posture, at: Math.round(at) }] : [];
    }),
  );
  if (found.length === 0) return undefined;
  const worst = found.reduce((most, next) => (next.overload.share > most.overload.share ? next : most));
  const [first, last] = [found[0].at, found[found.length - 1].at];
  const range = first === last ? "" : `, the worst place from waypoint ${first} to ${last}`;
  const postures = found.map(({ posture }) => posture);
  return describe(say`at ${waypoint(worst.at)}${range}`, worst.overload, postures, job);
}

function describe(place: Text, { joint, effort, share }: Overload, postures: Posture[], cell: Cell): Notice {
  const unit = joint.slides ? "N" : "N m";
  const mostKg = heaviestLoadKg(postures, cell);
  const remedy =
    mostKg > 0
      ? `In these postures it can hold ${mostKg} kg. Lighten the load, or bring the work nearer to the base.`
      : "It cannot hold even its own links. Check the URDF's masses and efforts, and that its root link's z points up.";
  return say`The arm cannot hold its load ${place}: to stand still, ${joint.name} needs ${Number(effort.toPrecision(4))}
    ${unit}, ${Math.round(100 * share)}% of its limit of ${joint.maxEffort} ${unit}. ${remedy}`;
}

/**
 * The heaviest load that the arm can hold in all the postures, rounded down to 10 g. Each joint's effort is linear in
 * the load's mass, so the efforts with no load and with 1 kg give it.
 */
function heaviestLoadKg(postures: Posture[], { model, chain, settings }: Cell): number {
  const [, x, y, z] = settings.payload ?? [0, 0, 0, 0];
  const [unloaded, loaded] = [0, 1].map((massKg) => loadArm(model, chain, [massKg, x, y, z]).dynamics);
  const [ownEfforts, effortsWithKg] = [0, 1].map(() => new Float64Array(unloaded.joints.length));
  let mostKg = Infinity;
  for (const posture of postures) {
    unloaded.holding(posture, ownEfforts);
    loaded.holding(posture, effortsWithKg);
    for (const [j, { maxEffort }] of unloaded.joints.entries()) {
      const allowed = HOLDING_SHARE * maxEffort;
      if (Math.abs(ownEfforts[j]) > allowed) return 0;
      const effortPerKg = effortsWithKg[j] - ownEfforts[j];
      mostKg = Math.min(mostKg, (allowed - Math.sign(effortPerKg) * ownEfforts[j]) / Math.abs(effortPerKg));
    }
  }
  return Math.floor(100 * mostKg) / 100;
}
