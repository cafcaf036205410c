// What the kernel knows of the arm's joints. The caller fills each list with one value for each joint.
import { List } from "../../kinematics/wasm/list";

/** The position limits. */
export const lower = new List();
export const upper = new List();
/** The radians that a unit of the joint's motion counts as, which lets slides be compared with turns. */
export const metric = new List();
/** The longest step that a track may take from one row to the next. */
export const strides = new List();
/** A whole turn for a continuous joint, and 0 for any other. */
export const periods = new List();
/** The speed limits. */
export const speeds = new List();

/** Whether the present track must keep its times, so that each of its steps is bound by the speed limits. */
export let keepsTime = false;

export function setKeepsTime(isSo: bool): void {
  keepsTime = isSo;
}
