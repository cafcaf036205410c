import { AxesHelper, Box3, DoubleSide, EdgesGeometry, LineBasicMaterial, LineSegments } from "three";
import { MeshStandardMaterial, Vector3, type BufferGeometry, type Mesh } from "three";
import type { Body, Content, Drawing } from "../content.js";
import { button, element, floats } from "./dom.js";
import { lineThrough, type Run } from "./lines.js";
import { COLOURS } from "./palette.js";
import { Robot, geometryOf } from "./robot.js";
import { Stage } from "./stage.js";

/** Outlining a larger obstacle takes long and shows little. */
const MAX_OUTLINED_VERTICES = 60_000;

const HINT = "Drag or use the arrow keys to orbit, with Shift to pan. Scroll or press + and − to zoom.";

/** A see-through copy of the robot. */
export interface Ghost {
  posture: number[];
  colour: string;
}

const surface = (color: string, opacity = 1) =>
  new MeshStandardMaterial({ color, opacity, transparent: opacity < 1, roughness: 0.55, side: DoubleSide });

/** The robot among its obstacles, in three dimensions. */
export class View {
  readonly element: HTMLElement;
  /** Says what is being shown. */
  readonly caption = element("p", { class: "caption" });
  readonly #stage?: Stage;
  readonly #drawing: Drawing;
  readonly #robot: Robot;
  readonly #meshes: { body: Body; mesh: Mesh; material: MeshStandardMaterial }[] = [];
  readonly #ghosts: { robot: Robot; material: MeshStandardMaterial }[];
  /** Holds the lines, in the base frame. */
  readonly #lineBox = new Box3();

  constructor({ drawing, drawingNotes }: Content) {
    const canvas = element("canvas", { tabindex: "0", role: "img", "aria-label": `The robot and its path. ${HINT}` });
    this.#drawing = drawing;
    this.#robot = new Robot(drawing.joints);
    this.#ghosts = [0, 1].map(() => ({ robot: new Robot(drawing.joints), material: surface(COLOURS.robot, 0.45) }));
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
    const reset = button({ class: "reset", title: HINT }, () => this.#stage?.resetView(), "Reset view");
    const notes = element("p", { class: "notes" }, drawingNotes.join(" "));
    this.element = element("div", { class: "view" }, canvas, this.caption, reset, notes);
  }

  addLine(pointsM: Float32Array, runs: Run[], widthPx: number): void {
    if (pointsM.length === 0 || runs.length === 0) return;
    this.#robot.root.links[this.#drawing.baseLink].add(lineThrough(pointsM, runs, widthPx));
    this.#lineBox.union(new Box3().setFromArray(pointsM));
  }

  /** Draws the input path, thinly. */
  addPath(widthPx: number): void {
    const pathM = floats(this.#drawing.pathM);
    this.addLine(pathM, [{ first: 0, last: pathM.length / 3 - 1, colour: COLOURS.path }], widthPx);
  }

  /** Aims the camera to take in the lines and the robot in each of these postures. Obstacles may be far larger. */
  frame(postures: number[][]): void {
    const { links } = this.#robot.root;
    const robotBox = new Box3();
    const box = new Box3();
    for (const posture of postures) {
      this.#robot.pose(posture);
      for (const { body, mesh } of this.#meshes) if (body.role === "robot") robotBox.expandByObject(mesh);
      box.union(this.#lineBox.clone().applyMatrix4(links[this.#drawing.baseLink].matrixWorld));
    }
    if (box.union(robotBox).isEmpty()) box.expandByObject(this.#robot.root).expandByPoint(new Vector3());
    box.expandByScalar(0.02);
    this.#addToolAxes(robotBox.getSize(new Vector3()).length() / 28);
    const lowestM = new Box3().setFromObject(this.#robot.root).min.z;
    this.#stage?.furnish(box, Math.min(0, Math.max(lowestM, box.min.z - 0.2)));
  }

  pose(posture: number[]): void {
    this.#robot.pose(posture);
    this.#stage?.redraw();
  }

  showGhosts(ghosts: Ghost[]): void {
    this.#ghosts.forEach(({ robot, material }, index) => {
      robot.root.visible = index < ghosts.length;
      if (!robot.root.visible) return;
      robot.pose(ghosts[index].posture);
      material.color.set(ghosts[index].colour);
    });
  }

  /** Paints the named links and obstacles in the colour of a fault, and all others in their own. */
  blame(names: readonly string[]): void {
    for (const { body, material } of this.#meshes) {
      material.color.set(names.includes(body.name) ? COLOURS.fault : COLOURS[body.role]);
    }
  }

  #addBody(body: Body, geometry: BufferGeometry): void {
    if (body.shapes.length === 0) return;
    const isObstacle = body.role === "obstacle";
    const material = surface(COLOURS[body.role], isObstacle ? 0.55 : 1);
    material.depthWrite = !isObstacle;
    const mesh = this.#robot.attach(body.link, geometry, material);
    mesh.castShadow = !isObstacle;
    this.#meshes.push({ body, mesh, material });
    if (isObstacle && geometry.attributes.position.count <= MAX_OUTLINED_VERTICES) {
      mesh.add(new LineSegments(new EdgesGeometry(geometry, 30), new LineBasicMaterial({ color: "#a8987a" })));
    }
    if (!this.#moves(body.link)) return;
    for (const ghost of this.#ghosts) {
      // Where a ghost coincides with the arm, it tints it.
      Object.assign(ghost.material, { polygonOffset: true, polygonOffsetFactor: -1, polygonOffsetUnits: -1 });
      ghost.robot.attach(body.link, geometry, ghost.material);
    }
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
