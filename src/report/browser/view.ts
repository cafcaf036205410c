import { AxesHelper, Box3, DoubleSide, EdgesGeometry, FrontSide, LineBasicMaterial, LineSegments } from "three";
import { MeshStandardMaterial, Mesh, Vector3, type BufferGeometry, type Object3D } from "three";
import type { Body, Content, Drawing } from "../content.js";
import { button, element, floats, swatch } from "./dom.js";
import { lineThrough, type DrawnLine, type LineStyle, type Run } from "./lines.js";
import { COLOURS } from "./palette.js";
import { Robot, geometryOf } from "./robot.js";
import { Stage } from "./stage.js";

/** Outlining a larger obstacle takes long and shows little. */
const MAX_OUTLINED_VERTICES = 60_000;

const GHOST_OPACITY = 0.5;
const FADED_OPACITY = 0.07;

const HINT = "Drag or use the arrow keys to orbit, with Shift to pan. Scroll or press + and − to zoom.";

/** A see-through copy of the robot. */
export interface Ghost {
  posture: number[];
  colour: string;
}

const surface = (opacity: number) =>
  new MeshStandardMaterial({
    opacity,
    transparent: opacity < 1,
    roughness: 0.55,
    side: opacity < 1 ? FrontSide : DoubleSide,
  });

/** A see-through solid with an outline. */
export function obstacleMesh(geometry: BufferGeometry): Mesh<BufferGeometry, MeshStandardMaterial> {
  const mesh = new Mesh(geometry, Object.assign(surface(0.55), { depthWrite: false }));
  if (geometry.attributes.position.count > MAX_OUTLINED_VERTICES) return mesh;
  return mesh.add(new LineSegments(new EdgesGeometry(geometry, 30), new LineBasicMaterial({ color: "#a8987a" })));
}

/** The robot among its obstacles, in three dimensions. */
export class View {
  readonly element: HTMLElement;
  /** Says what is being shown. */
  readonly caption = element("p", { class: "caption" });
  readonly #notes = element("p", { class: "notes" });
  readonly #stage?: Stage;
  readonly #drawing: Drawing;
  readonly #robot: Robot;
  readonly #meshes: { body: Body; mesh: Mesh; material: MeshStandardMaterial }[] = [];
  readonly #ghosts: { robot: Robot; material: MeshStandardMaterial }[];
  /** Some points of the lines, in the base frame. */
  readonly #linePoints: Vector3[] = [];
  readonly #lines: DrawnLine[] = [];
  readonly #key = element("span", { class: "legend" });
  #hasGhosts?: boolean;

  constructor({ drawing, drawingNotes }: Pick<Content, "drawing" | "drawingNotes">) {
    const canvas = element("canvas", { tabindex: "0", role: "img", "aria-label": `The robot and its path. ${HINT}` });
    this.#drawing = drawing;
    this.#robot = new Robot(drawing.joints);
    this.#ghosts = [0, 1].map(() => ({ robot: new Robot(drawing.joints), material: surface(GHOST_OPACITY) }));
    for (const body of drawing.bodies) this.#addBody(body, geometryOf(body, drawing.meshes));
    this.showGhosts([]);
    try {
      this.#stage = new Stage(canvas);
    } catch {
      const message = element("p", { class: "absent" }, "This browser has no WebGL, so the robot cannot be drawn.");
      this.element = element("div", { class: "view" }, message, this.caption);
      return;
    }
    this.#stage.scene.add(this.#robot.root, ...this.#ghosts.map(({ robot }) => robot.root));
    const reset = button({ title: HINT }, () => this.#showAll(), "Reset view");
    const close = button({}, () => this.#showPath(), "Zoom to path");
    const buttons = element("div", { class: "buttons" }, close, reset);
    this.#notes.append(drawingNotes.join(" "), this.#key);
    this.element = element("div", { class: "view" }, canvas, this.caption, buttons, this.#notes);
  }

  /** Absent without WebGL. */
  get stage(): Stage | undefined {
    return this.#stage;
  }

  /** A link of the robot, to hang things on. */
  link(index: number): Object3D {
    return this.#robot.root.links[index];
  }

  /** Shows the bodies of one numbered tool, and hides those of the others. */
  showTool(tool: number | undefined): void {
    for (const { body, mesh } of this.#meshes) if (body.tool !== undefined) mesh.visible = body.tool === tool;
  }

  #showAll(): void {
    this.#fadeRobot(1);
    this.#stage?.resetView();
  }

  #fadeRobot(opacity: number): void {
    for (const { body, mesh, material } of this.#meshes) {
      if (body.role !== "robot") continue;
      material.setValues({ opacity, transparent: opacity < 1, depthWrite: opacity === 1 });
      material.needsUpdate = true;
      mesh.castShadow = opacity === 1;
    }
    for (const { material } of this.#ghosts) material.opacity = opacity * GHOST_OPACITY;
  }

  /** From close by the arm would hide the path, so it fades. */
  #showPath(): void {
    this.#fadeRobot(FADED_OPACITY);
    const { matrixWorld } = this.#robot.root.links[this.#drawing.baseLink];
    const pointsM = somePointsOf(floats(this.#drawing.pathM), 5000).map((point) => point.applyMatrix4(matrixWorld));
    pointsM.push(...(this.#stage?.movingSights() ?? []));
    if (pointsM.length > 0) this.#stage?.lookAt(pointsM, 0.7);
  }

  /** Says what the colours of the lines mean. */
  setKey(entries: [colour: string, meaning: string][]): void {
    const items = entries.map(([colour, meaning]) => element("span", {}, swatch(colour), meaning));
    this.#key.replaceChildren(...items);
  }

  addLine(pointsM: Float32Array, runs: Run[], style: LineStyle): DrawnLine | undefined {
    if (pointsM.length === 0 || runs.length === 0) return undefined;
    const line = lineThrough(pointsM, runs, style);
    this.#robot.root.links[this.#drawing.baseLink].add(line.object);
    this.#linePoints.push(...somePointsOf(pointsM, 500));
    this.#lines.push(line);
    return line;
  }

  clearLines(): void {
    for (const line of this.#lines.splice(0)) line.remove();
    this.#linePoints.length = 0;
  }

  /**
   * Aims the camera to take in the lines and the robot in each of these postures, and what lies close by. `obstaclesM` and
   * `otherLinesM` are points of what the studio draws by itself, outside this class.
   */
  frame(postures: number[][], obstaclesM: Vector3[] = [], otherLinesM: Vector3[] = []): void {
    const { links } = this.#robot.root;
    const linesM = [...otherLinesM];
    const robotM = postures.flatMap((posture) => {
      this.#robot.pose(posture);
      const { matrixWorld } = links[this.#drawing.baseLink];
      linesM.push(...this.#linePoints.map((point) => point.clone().applyMatrix4(matrixWorld)));
      return this.#meshes.flatMap(({ body, mesh }) => (body.role === "robot" ? worldPointsOf(mesh) : []));
    });
    const sights = [new Vector3(), ...robotM, ...linesM];
    this.#addToolAxes(new Box3().setFromPoints(robotM).getSize(new Vector3()).length() / 24);
    const work = new Box3().setFromPoints(sights);
    const around = work.clone().expandByScalar(work.getSize(new Vector3()).length() / 6);
    const bodiesM = this.#meshes.flatMap(({ mesh }) => worldPointsOf(mesh)).concat(obstaclesM);
    const floorM = Math.min(0, Math.max(new Box3().setFromPoints(bodiesM).min.z, around.min.z));
    const gridM = this.#stage?.furnish(sights.concat(bodiesM.filter((point) => around.containsPoint(point))), floorM);
    if (gridM) this.#notes.prepend(`Grid ${gridM.toLocaleString("en")} m. `);
  }

  pose(posture: number[]): void {
    this.#robot.pose(posture);
    this.#stage?.redraw();
  }

  showGhosts(ghosts: Ghost[]): void {
    if (this.#hasGhosts !== ghosts.length > 0) this.#paint((this.#hasGhosts = ghosts.length > 0), []);
    this.#ghosts.forEach(({ robot, material }, index) => {
      robot.root.visible = index < ghosts.length;
      if (!robot.root.visible) return;
      robot.pose(ghosts[index].posture);
      material.color.set(ghosts[index].colour);
    });
  }

  /** Paints the named links and obstacles in the colour of a fault. */
  blame(names: readonly string[]): void {
    this.#paint(names.length > 0, names);
  }

  /** `isPlain` replaces the URDF's colours with grey, so that they cannot be mistaken for those of a ghost or a fault. */
  #paint(isPlain: boolean, blamed: readonly string[]): void {
    for (const { body, material } of this.#meshes) {
      const plain = blamed.includes(body.name) ? COLOURS.fault : COLOURS[body.role];
      material.setValues({ color: isPlain ? plain : "white", vertexColors: !isPlain });
      material.needsUpdate = true;
    }
  }

  #addBody(body: Body, geometry: BufferGeometry): void {
    if (body.shapes.length === 0) return;
    const mesh = body.role === "obstacle" ? obstacleMesh(geometry) : new Mesh(geometry, surface(1));
    mesh.castShadow = body.role === "robot";
    this.link(body.link).add(mesh);
    this.#meshes.push({ body, mesh, material: mesh.material });
    if (!this.#moves(body.link) || body.tool !== undefined) return;
    this.#ghosts.forEach((ghost, index) => {
      // A ghost is drawn slightly in front, so that it does not flicker where it coincides with the arm or the other ghost.
      const depth = -2 * (index + 1);
      Object.assign(ghost.material, { polygonOffset: true, polygonOffsetFactor: depth, polygonOffsetUnits: depth });
      ghost.robot.attach(body.link, geometry, ghost.material).renderOrder = index - 2;
    });
  }

  #moves(link: number): boolean {
    const joint = this.#drawing.joints[link - 1];
    return link > 0 && (joint.drive !== undefined || this.#moves(joint.parentLink));
  }

  #addToolAxes(lengthM: number): void {
    const { tool } = this.#drawing;
    if (!tool) return;
    const axes = new AxesHelper(lengthM);
    axes.position.fromArray(tool.linkFromTool.positionM);
    axes.quaternion.fromArray(tool.linkFromTool.orientation);
    this.#robot.root.links[tool.link].add(axes);
  }
}

/** About `count` of the packed x, y, z points, evenly spread. */
export function somePointsOf(pointsM: ArrayLike<number>, count: number): Vector3[] {
  const stride = Math.ceil(pointsM.length / 3 / count);
  const length = Math.ceil(pointsM.length / 3 / stride) || 0;
  return Array.from({ length }, (_, index) => new Vector3().fromArray(pointsM, 3 * stride * index));
}

export function worldPointsOf({ geometry, matrixWorld }: Mesh): Vector3[] {
  return somePointsOf(geometry.attributes.position.array, 60).map((point) => point.applyMatrix4(matrixWorld));
}
