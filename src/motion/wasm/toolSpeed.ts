// Compares the tool's speed on a quintic with its speed on the reference motion, at some samples of their interval.
// A quintic can stay on the path and still run unevenly along it, which would show in a weld or a printed line.
import { Chain, greater, lesser } from "../../kinematics/wasm/exact/memory";
import { tolerance } from "./arm";
import { Doubles, newDoubles, newSpatialVector } from "./arrays";
import { firstDerivative } from "./curve";
import { writeToolMotion } from "./linearModel";
import { toolSensitivities } from "./polyline";
import { referenceRate } from "./reference";
import { TOOL_M_PER_RAD } from "./track";

/** An interval is sampled this often. More samples would find narrower deviations, and take longer. */
export const SAMPLES = 9;

/** At the full rate, the speed may deviate by this share of what the path asks. A smaller share needs more points. */
const MAX_RIPPLE = 0.01;

/**
 * Where the joints move but the tool all but stands, a share of the tool's speed would be too strict to meet. So the path
 * counts as asking for at least this share of the speed that the joints could give the tool, and at least `MIN_SPEED_MPS`.
 */
const MIN_SHARE_OF_JOINT_SPEED = 0.02;
const MIN_SPEED_MPS = 1e-6;

// These have a value for each sample. Angular speeds are converted to m/s by `TOOL_M_PER_RAD`.
const quinticLinearMps = newDoubles(SAMPLES);
const quinticAngularMps = newDoubles(SAMPLES);
const referenceLinearMps = newDoubles(SAMPLES);
const referenceAngularMps = newDoubles(SAMPLES);
const allowedDeviationsMps = newDoubles(SAMPLES);

const toolVelocity = newSpatialVector();

/**
 * Records the speeds at one sample, given the quintic's joint velocities. The last calls of `referenceParameterAt`,
 * `evaluateCurve` and `lineariseAt` must have been for that sample, because their results are used here.
 */
export function recordToolSpeeds(sample: i32, quinticVelocities: Doubles): void {
  writeToolMotion(quinticVelocities, toolVelocity);
  quinticLinearMps[sample] = toolVelocity.linear.length;
  quinticAngularMps[sample] = TOOL_M_PER_RAD * toolVelocity.angular.length;

  // At a rate of 1, which is the speed that the path asks for, the joint velocities are the curve's first derivative.
  writeToolMotion(firstDerivative, toolVelocity);
  const askedLinearMps = toolVelocity.linear.length;
  const askedAngularMps = TOOL_M_PER_RAD * toolVelocity.angular.length;
  const rate = referenceRate();
  referenceLinearMps[sample] = askedLinearMps * rate;
  referenceAngularMps[sample] = askedAngularMps * rate;

  let tolerancesPerSecond: f64 = 0;
  for (let j = 0; j < Chain.dof; j++) tolerancesPerSecond += abs(firstDerivative[j]) * toolSensitivities[j];
  const leastMps = greater(MIN_SPEED_MPS, MIN_SHARE_OF_JOINT_SPEED * tolerancesPerSecond * tolerance.positionM);
  const askedMps = greater(leastMps, greater(askedLinearMps, askedAngularMps));
  // Where the arm is slower than asked anyway, the speed may also deviate by half of that shortfall.
  allowedDeviationsMps[sample] = askedMps * (MAX_RIPPLE + (1 - rate) / 2);
}

/** Whether the quintic's speeds at a sample are close enough to the reference's. The next sample must be recorded first. */
export function toolSpeedsMatch(sample: i32): bool {
  return (
    speedMatches(sample, quinticLinearMps, referenceLinearMps) &&
    speedMatches(sample, quinticAngularMps, referenceAngularMps)
  );
}

/**
 * The speed must lie in the range that the reference has at that sample and the two beside it. So a steady speed stays
 * steady, while a change of speed may come a little sooner or later.
 */
function speedMatches(sample: i32, quinticMps: Doubles, referenceMps: Doubles): bool {
  const before = referenceMps[max(0, sample - 1)];
  const after = referenceMps[min(SAMPLES - 1, sample + 1)];
  const highest = greater(greater(before, after), referenceMps[sample]) + allowedDeviationsMps[sample];
  const lowest = lesser(lesser(before, after), referenceMps[sample]) - allowedDeviationsMps[sample];
  return !(quinticMps[sample] > highest || quinticMps[sample] < lowest);
}
