// The moving frames, and the bodies that they carry. This kernel has its own forward kinematics, because it needs every
// frame of a branching tree and poses them for each query. The search's kernel follows only the chain to the tool.
import { cosineAndSine } from "../../kinematics/wasm/exact/trigonometry";
import { Node } from "./node";
import { makeGroup } from "./tree";
import { Transform, scale, xOf, yOf } from "./vector";

/** A frame that turns about its z axis, or slides along it, by `multiplier` times a joint's position plus `offset`. */
@unmanaged
export class Frame {
  rootFromFrame: Transform = new Transform();
  next: Frame | null;
  slides: bool;
  joint: i32;
  multiplier: f64;
  offset: f64;
  /** The position at which it was last posed. An angle is wrapped to within half a turn of zero. */
  position: f32;

  constructor(
    public rootFromParent: Transform,
    public parentFromJoint: Transform,
  ) {}
}

@unmanaged
export class Body {
  /** Its bounding sphere, which `pose` moves to the root frame. `../kernel.ts` reads these two fields. */
  centre: v128;
  radiusM: f32;
  next: Body | null;

  constructor(
    public rootFromFrame: Transform,
    public tree: Node,
  ) {}
}

export const rootFrame = new Frame(new Transform(), new Transform());
let lastFrame = rootFrame;
let lastBody: Body | null = null;

/** `parentFromJoint` is not copied, so the caller must leave it unchanged. */
export function addFrame(
  parent: Frame,
  parentFromJoint: Transform,
  slides: bool,
  joint: i32,
  multiplier: f64,
  offset: f64,
): Frame {
  const frame = new Frame(parent.rootFromFrame, parentFromJoint);
  frame.slides = slides;
  frame.joint = joint;
  frame.multiplier = multiplier;
  frame.offset = offset;
  lastFrame.next = frame;
  lastFrame = frame;
  return frame;
}

/** `pieces` is the address of a list of nodes. The body takes that list over, and reorders it. */
export function addBody(frame: Frame, pieces: usize, count: i32): Body {
  const body = new Body(frame.rootFromFrame, makeGroup(pieces, count));
  body.centre = body.tree.centre;
  body.radiusM = body.tree.radiusM;
  body.next = lastBody;
  lastBody = body;
  return body;
}

/** Turns a transform about its own z axis. */
function turnAboutZ(transform: Transform, angleRad: f64): void {
  const turn = f32x4.demote_f64x2_zero(inline.always(cosineAndSine(angleRad)));
  const cosine = xOf(turn);
  const sine = yOf(turn);
  const x = transform.x;
  transform.x = f32x4.add(scale(x, cosine), scale(transform.y, sine));
  transform.y = f32x4.sub(scale(transform.y, cosine), scale(x, sine));
}

/** Poses every frame and body for a posture in doubles. */
export function pose(posture: usize): void {
  poseFrames(posture);
  placeSpheres();
}

export function poseFrames(posture: usize): void {
  for (let frame = rootFrame; frame !== lastFrame;) {
    frame = changetype<Frame>(frame.next);
    let position = frame.multiplier * load<f64>(posture + (frame.joint << 3)) + frame.offset;
    if (!frame.slides) position -= 2 * Math.PI * nearest<f64>(position * (0.5 / Math.PI));
    frame.position = <f32>position;
    const placed = frame.rootFromFrame;
    placed.setProduct(frame.rootFromParent, frame.parentFromJoint);
    if (frame.slides) placed.origin = f32x4.add(placed.origin, scale(placed.z, <f32>position));
    else turnAboutZ(placed, position);
  }
}

/** Moves the bounding spheres of the bodies to where their frames are. */
export function placeSpheres(): void {
  let body = lastBody;
  while (body) {
    body.centre = body.rootFromFrame.apply(body.tree.centre);
    body = body.next;
  }
}
