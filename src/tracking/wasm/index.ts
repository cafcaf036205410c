// The exports of the tracking kernel. It is AssemblyScript, compiled by the build; `../trackKernel.ts` is its only caller.
export { CHAIN, READINESS, TOLERANCE, setChainSize } from "../../kinematics/wasm/exact/memory";
export { dataOfList, lengthOfList, resizeList } from "../../kinematics/wasm/list";
export { lower, metric, periods, setKeepsTime, speeds, strides, upper } from "./arm";
export { band, setBandShape, solveBanded, values } from "./banded";
export { allowedMisfit, clockS, fillSome, filled, nodeRows, pinned, startFilling, valid } from "./fill";
export { firstEnd, lastEnd, maxAcceleration, maxVelocity, pathSpansS, postures, preferred } from "./jointCosts";
export { spansS, trialStep, weights } from "./jointCosts";
export { bases, currentCost, damping, findNullSpaceStep, penalties } from "./nullSpaceStep";
export { misfits, polishSome, polished, skipped, startPolishing } from "./polish";
export { given, poses, timesS } from "./track";
