import { IkLinkError } from "../base/errors.js";
import { HOLDING_SHARE, overloadAt, type Overload } from "../dynamics/holding.js";
import { loadArm } from "../dynamics/loadedArm.js";
import { postureOf, type Track } from "../tracking/problem.js";
import type { Job } from "../job/job.js";

/** Throws `OVERLOAD` if the arm cannot stand still under its load where it starts, or somewhere on the tracks. */
export function refuseOverload(tracks: readonly Track[], job: Job): void {
  const { limits, origin, numbering, checkpoint } = job;
  const { dynamics } = limits;
  if (!dynamics) return;
  const atOrigin = origin && overloadAt(dynamics, origin.posture);
  if (atOrigin) throw refusal("where it starts", atOrigin, [origin.posture], job);
  const found = tracks.flatMap((track) =>
    Array.from(track.waypoints).flatMap((waypoint, row) => {
      if (row % 1024 === 0) checkpoint("timing", 0);
      const posture = postureOf(track, row);
      const overload = overloadAt(dynamics, posture);
      return overload ? [{ overload, posture, waypoint: Math.round(numbering.inInput(waypoint)) }] : [];
    }),
  );
  if (found.length === 0) return;
  const worst = found.reduce((most, next) => (next.overload.share > most.overload.share ? next : most));
  const [first, last] = [found[0].waypoint, found[found.length - 1].waypoint];
  const range = first === last ? "" : `, the worst place from waypoint ${first} to ${last}`;
  const postures = found.map(({ posture }) => posture);
  throw refusal(`at waypoint ${worst.waypoint}${range}`, worst.overload, postures, job);
}

function refusal(
  place: string,
  { joint, effort, share }: Overload,
  postures: (readonly number[])[],
  job: Job,
): IkLinkError {
  const unit = joint.slides ? "N" : "N m";
  const mostKg = heaviestLoadKg(postures, job);
  const remedy =
    mostKg > 0
      ? `In these postures it can hold ${mostKg} kg. Lighten the load, or bring the work nearer to the base.`
      : "It cannot hold even its own links. Check the URDF's masses and efforts, and that its root link's z points up.";
  return new IkLinkError(
    "OVERLOAD",
    `The arm cannot hold its load ${place}: to stand still, ${joint.name} needs ${Number(effort.toPrecision(4))} ${unit}, ` +
      `${Math.round(100 * share)}% of its limit of ${joint.maxEffort} ${unit}. ${remedy}`,
  );
}

/** Efforts are linear in the load's mass. Rounded down to 10 g. */
function heaviestLoadKg(postures: (readonly number[])[], { model, chain, settings }: Job): number {
  const [, x, y, z] = settings.payload ?? [0, 0, 0, 0];
  const [bare, loaded] = [0, 1].map((massKg) => loadArm(model, chain, [massKg, x, y, z]).dynamics);
  const [own, withKg] = [0, 1].map(() => new Float64Array(bare.joints.length));
  let mostKg = Infinity;
  for (const posture of postures) {
    bare.holding(posture, own);
    loaded.holding(posture, withKg);
    bare.joints.forEach(({ maxEffort }, index) => {
      const perKg = withKg[index] - own[index];
      const room = HOLDING_SHARE * maxEffort;
      mostKg = Math.min(
        mostKg,
        Math.abs(own[index]) > room ? 0 : (room - Math.sign(perKg) * own[index]) / Math.abs(perKg),
      );
    });
  }
  return Math.floor(100 * mostKg) / 100;
}
