// A linear model of the tool near the polyline: its error and its Jacobian, interpolated between those at the vertices.
//
// The search of `choosePoints.ts` tries many quintics over the same few vertices, and none of them strays far from the
// polyline. So it asks this model instead of the forward kinematics, which takes less than half the time. The model is
// only an estimate. The interval that the search settles on is checked against the path with the true kinematics.
import { Chain, OFFSET, TWISTS, freedomOf, greater, lesser } from "../../kinematics/wasm/exact/memory";
import { MAX_JOINTS } from "../../kinematics/wasm/memory";
import { tolerance, updateJacobian } from "./arm";
import { Doubles, SPATIAL_SIZE, SpatialVector, addTimes, newDoubles, newJointValues, newSpatialVector } from "./arrays";
import { fractionOfStep, measureVertex, vertexParameters, writePolylinePosture } from "./polyline";

/** What is known at one vertex, or between two. */
@unmanaged
class Linearisation extends Doubles {
  /** The tool's offset from the path, before any freedom of its axes is taken off. */
  @inline
  get offset(): SpatialVector {
    return changetype<SpatialVector>(this);
  }

  /** The Jacobian's column for a joint. */
  @inline
  column(j: i32): SpatialVector {
    return changetype<SpatialVector>(this.skip(SPATIAL_SIZE * (1 + j)));
  }
}
const LINEARISATION_SIZE = SPATIAL_SIZE * (1 + MAX_JOINTS);

/** The latest vertices are kept in this many slots, which is a power of two. All those of a long move would not fit in memory. */
const SLOTS = 128;
const linearisations = newDoubles(SLOTS * LINEARISATION_SIZE);
/** The vertex that each slot holds, or -1. */
const vertexInSlot = newDoubles(SLOTS);
/** The misfit of that vertex. */
const misfits = newDoubles(SLOTS);

// The model at the place that was last given to `lineariseAt`.
const here = changetype<Linearisation>(newDoubles(LINEARISATION_SIZE));
const polylinePosture = newJointValues();
let polylineMisfit: f64 = 0;

const deviation = newJointValues();
const error = newSpatialVector();

/** Call it when the polyline has changed. */
export function forgetVertices(): void {
  for (let slot = 0; slot < min(SLOTS, vertexParameters.length); slot++) vertexInSlot[slot] = -1;
}

/** Sets the model up for a place on the polyline. */
export function lineariseAt(s: f64): void {
  const step = vertexParameters.intervalAt(s);
  const fraction = fractionOfStep(step, s);
  const from = linearisationOf(step);
  const to = linearisationOf(step + 1);
  for (let i = 0, size = SPATIAL_SIZE * (1 + Chain.dof); i < size; i += 2) {
    here.setPair(i, addTimes(from.pair(i), fraction, f64x2.sub(to.pair(i), from.pair(i))));
  }
  polylineMisfit = (1 - fraction) * misfits[slotOf(step)] + fraction * misfits[slotOf(step + 1)];
  writePolylinePosture(s, polylinePosture);
}

/** The model's answer to the question of `isOnPath` in `polyline.ts`. */
export function seemsOnPath(posture: Doubles, share: f64): bool {
  for (let j = 0; j < Chain.dof; j++) deviation[j] = posture[j] - polylinePosture[j];
  writeToolMotion(deviation, error);
  for (let axis = 0; axis < SPATIAL_SIZE; axis++) {
    const offset = here.offset[axis] + error[axis];
    error[axis] = offset - lesser(greater(offset, -freedomOf(axis)), freedomOf(axis));
  }
  const misfit = greater(error.linear.length / tolerance.positionM, error.angular.length / tolerance.rotationRad);
  return misfit <= polylineMisfit + share * (1 - polylineMisfit);
}

/** Multiplies the Jacobian by a velocity or a small displacement of the joints. */
export function writeToolMotion(ofJoints: Doubles, ofTool: SpatialVector): void {
  let xAndY = f64x2.splat(0);
  let zAndAboutX = xAndY;
  let aboutYAndZ = xAndY;
  for (let j = 0; j < Chain.dof; j++) {
    xAndY = addTimes(xAndY, ofJoints[j], here.column(j).pair(0));
    zAndAboutX = addTimes(zAndAboutX, ofJoints[j], here.column(j).pair(2));
    aboutYAndZ = addTimes(aboutYAndZ, ofJoints[j], here.column(j).pair(4));
  }
  ofTool.setPair(0, xAndY);
  ofTool.setPair(2, zAndAboutX);
  ofTool.setPair(4, aboutYAndZ);
}

function slotOf(vertex: i32): i32 {
  return vertex & (SLOTS - 1);
}

function linearisationOf(vertex: i32): Linearisation {
  const slot = slotOf(vertex);
  const known = changetype<Linearisation>(linearisations.skip(slot * LINEARISATION_SIZE));
  if (vertexInSlot[slot] == vertex) return known;
  vertexInSlot[slot] = vertex;
  misfits[slot] = measureVertex(vertex);
  updateJacobian();
  known.offset.copyFrom(changetype<SpatialVector>(OFFSET));
  memory.copy(known.column(0).address, TWISTS, 8 * SPATIAL_SIZE * Chain.dof);
  return known;
}
