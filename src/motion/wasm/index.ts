// What the motion kernel exports. The kernel is AssemblyScript, which the build compiles to WebAssembly.
// `../motionKernel.ts` says what each export is for, and `../timing/timeMove.ts` explains the steps of timing.
export { CHAIN, READINESS, TOLERANCE, setChainSize } from "../../kinematics/wasm/exact/memory";
export { dataOfList, lengthOfList, resizeList } from "../../kinematics/wasm/list";
export { currentPosture, lower, maxAcceleration, maxJerk, maxVelocity, radPerUnit, upper } from "./arm";
export { choosePoints, intervalEnd, intervalStart, points, rowPassTimesS } from "./choosePoints";
export { buildCurve, curvePosition, evaluateCurve, knots } from "./curve";
export { firstDerivative, secondDerivative, thirdDerivative } from "./curve";
export { bestError, findClosestPlace, largestErrors, measurePathError } from "./pathError";
export { findRowOffPose, findWrongPosture, pointStates, pointTimesS } from "./playback";
export { buildPolyline, toolSensitivities, vertexParameters } from "./polyline";
export { roundCorners, roundingScales } from "./rounding";
export { findSpeedProfile, grid, profileParameterAt, profileRate, profileTimeAtS } from "./speedProfile";
export { effortConstraints, highestAtEnd, highestAtStart, loadStep } from "./stepConstraints";
export { rowPoses, rowPostures, rowTimesS } from "./track";
