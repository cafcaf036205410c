// An arm within the freedom that a path gives its tool at one place. `cell/pathTolerances.ts` works that freedom out.
import { Kinematics } from "./kinematics.js";
import type { Tolerance } from "./tolerance.js";

export type Freedom = Tolerance["freedom"];

export interface WithFreedoms {
  kinematics: Kinematics;
  /**
   * Present if waypoints have tolerances of their own. It gives the freedom at a waypoint, which is the same all along a
   * course. Equal freedoms are one and the same list.
   */
  freedomAt?: (waypoint: number) => Freedom;
}

const known = new WeakMap<Kinematics, Map<Freedom, Kinematics>>();

/** The same arm, with its margins, within the freedom at a waypoint. Equal freedoms give the same object. */
export function kinematicsAt({ kinematics, freedomAt }: WithFreedoms, waypoint: number): Kinematics {
  const { chain, tolerance } = kinematics;
  const freedom = freedomAt?.(waypoint) ?? tolerance.freedom;
  if (freedom === tolerance.freedom) return kinematics;
  const variants = known.get(kinematics) ?? new Map<Freedom, Kinematics>();
  const variant = variants.get(freedom) ?? new Kinematics(chain, { ...tolerance, freedom });
  known.set(kinematics, variants.set(freedom, variant));
  return variant;
}

/** A workspace or a job, for the work on one course or on a part of it. */
export function onCourse<Given extends WithFreedoms>(given: Given, course: { waypoints: ArrayLike<number> }): Given {
  return given.freedomAt ? { ...given, kinematics: kinematicsAt(given, course.waypoints[0]) } : given;
}
