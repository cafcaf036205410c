// The moving frames, and the bodies that they carry. This kernel has its own forward kinematics, because it needs every
// frame of a branching tree and poses them for each query. The search's kernel follows only the chain to the tool.
import { Node } from "./node";
import { makeGroup } from "./tree";
import { Transform, scale } from "./vector";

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

/** Turns a transform about its own z axis. Taylor series in the half angle are good to 1e-7 up to half a turn. */
function turnAboutZ(transform: Transform, angleRad: f64): void {
  const h = 0.5 * angleRad;
  const s = h * h;
  const sinHalf =
    h * (1 + s * (-1.0 / 6 + s * (1.0 / 120 + s * (-1.0 / 5040 + s * (1.0 / 362880 + s * (-1.0 / 39916800))))));
  const tail = 1.0 / 40320 + s * (-1.0 / 3628800 + s * (1.0 / 479001600));
  const cosHalf = 1 + s * (-0.5 + s * (1.0 / 24 + s * (-1.0 / 720 + s * tail)));
  const sine = <f32>(2 * sinHalf * cosHalf);
  const cosine = <f32>(cosHalf * cosHalf - sinHalf * sinHalf);
  const x = transform.x;
  transform.x = f32x4.add(scale(x, cosine), scale(transform.y, sine));
  transform.y = f32x4.sub(scale(transform.y, cosine), scale(x, sine));
}

/** Poses every frame and body for a posture in doubles. */
export function pose(posture: usize): void {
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
  let body = lastBody;
  while (body) {
    body.centre = body.rootFromFrame.apply(body.tree.centre);
    body = body.next;
  }
}
