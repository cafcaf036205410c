// Checks free motion against work that no scene describes: the stock, which is a box around the cuts of a program, and
// the space below a given height.
import { alignZ, scaled, type Pose, type Vector3 } from "../base/pose.js";
import type { SceneObject } from "../geometry/scene.js";
import type { Chain } from "../robot/chain.js";
import type { RobotBodies } from "./bodies.js";
import { SEARCH_MARGIN_M, type CollisionChecker } from "./checker.js";
import { placeLinks, type Placement } from "./frames.js";
import { CollisionKernel } from "./kernel.js";
import { addBody, type Part } from "./kernelBody.js";
import { KernelChecker, type KernelPair } from "./kernelChecker.js";
import { motionBoundsBetween, boundsByJoint } from "./motionBounds.js";
import { ROUNDING_M } from "./pairSampler.js";
import { listParts } from "./parts.js";
import { requireDistance, type RequiredDistance } from "./requiredDistance.js";
import { toolLine } from "./toolLine.js";

type Body = ReturnType<typeof addBody>;

/** The half-space below a plane is checked as a cube with this edge. */
const HALF_SPACE_M = 40;

type StockSettings = Partial<RequiredDistance> & { toolRadiusM?: number };

export class WorkChecks {
  readonly #kernel: CollisionKernel;
  readonly #links: Map<string, Placement>;
  readonly #names: string[] = [];
  readonly #point: Body;
  /** The tool's line against the stock, then each other part that can move against it. */
  readonly #stockPairs: { name: string; pair: KernelPair; checker: CollisionChecker }[] = [];
  readonly #checkers = new Map<string, CollisionChecker>();

  /** `carried` are the scene's objects that are attached to the robot. Without `bodies.links`, only the tool counts. */
  constructor(
    private readonly bodies: RobotBodies,
    private readonly chain: Chain,
    carried: SceneObject[],
    stock: SceneObject | undefined,
    { paddingM = 0, clearanceM = SEARCH_MARGIN_M, toolRadiusM }: StockSettings = {},
  ) {
    const { frames, links } = placeLinks(bodies.model, chain);
    this.#kernel = new CollisionKernel(frames);
    this.#links = links;
    const line = toolLine(chain, links, toolRadiusM);
    const point = { pose: chain.tipFromTool, shape: { kind: "sphere", radiusM: 0 } as const };
    this.#point = this.#add({ ...line, name: "the tool", solids: [point] });
    if (!stock) return;
    const stockPart = this.#partOf(stock);
    const stockBody = this.#add(stockPart);
    const others = listParts(bodies, { objects: carried }, links).filter(({ frame }) => frame !== stockPart.frame);
    this.#stockPairs = [line, ...others].map((part) => {
      const pair = this.#pair(this.#add(part), stockBody, { paddingM, clearanceM });
      return { name: part.name, pair, checker: this.#checkerOf([pair]) };
    });
  }

  /**
   * A checker for a motion between the postures `ends`. It keeps the tool's line out of the stock, and also every part
   * that is clear of the stock at both ends. Any other part, such as a base that the work surrounds, is taken to belong there.
   */
  outOfStock(ends: readonly ArrayLike<number>[]): CollisionChecker {
    const isClear = (checker: CollisionChecker): boolean =>
      !ends.some((end) => checker.contactAt(end, SEARCH_MARGIN_M));
    const pairs = this.#stockPairs.flatMap(({ pair, checker }, index) => (index === 0 || isClear(checker) ? pair : []));
    return this.#cached(pairs.map(({ address }) => address).join(), () => pairs);
  }

  /** A checker that keeps every part out of the stock but those named. */
  allBut(names: readonly string[]): CollisionChecker {
    return this.#checkerOf(this.#stockPairs.flatMap(({ name, pair }) => (names.includes(name) ? [] : pair)));
  }

  /** A checker that keeps the tool's point above a plane of the base frame, within 20 m of the point `nearM`. */
  above(up: Vector3, heightM: number, nearM: Vector3): CollisionChecker {
    return this.#cached([...up, heightM, "above"].join(), () => {
      const depthM = heightM - HALF_SPACE_M / 2 - up.reduce((sum, part, axis) => sum + part * nearM[axis], 0);
      const positionM = scaled(up, depthM).map((value, axis) => value + nearM[axis]) as Vector3;
      const pose: Pose = { positionM, orientation: alignZ(up) };
      const sizeM: Vector3 = [HALF_SPACE_M, HALF_SPACE_M, HALF_SPACE_M];
      const shapes = [{ pose, shape: { kind: "box" as const, sizeM } }];
      return [
        this.#pair(this.#point, this.#add(this.#partOf({ name: "the work", shapes, attachedTo: this.chain.baseLink }))),
      ];
    });
  }

  #cached(key: string, pairsOf: () => KernelPair[]): CollisionChecker {
    const checker = this.#checkers.get(key) ?? this.#checkerOf(pairsOf());
    this.#checkers.set(key, checker);
    return checker;
  }

  #partOf(object: SceneObject): Part {
    return listParts({ ...this.bodies, links: [] }, { objects: [object] }, this.#links)[0];
  }

  #add(part: Part): Body {
    const owner = this.#names.push(part.name) - 1;
    return addBody(this.#kernel, [[owner, part]], { positionM: [0, 0, 0], sizeM: Infinity });
  }

  #pair(a: Body, b: Body, required = { paddingM: 0, clearanceM: SEARCH_MARGIN_M }): KernelPair {
    const frameBounds = motionBoundsBetween(a.extent, b.extent, this.chain);
    const motionBoundsM = boundsByJoint(frameBounds, this.chain);
    const address = this.#kernel.addPair(a.address, b.address, frameBounds, motionBoundsM);
    return requireDistance(this.#kernel, { address, motionBoundsM }, required, ROUNDING_M);
  }

  #checkerOf(pairs: KernelPair[]): CollisionChecker {
    return new KernelChecker(this.#kernel, pairs, this.#names, this.chain.joints.length);
  }
}
