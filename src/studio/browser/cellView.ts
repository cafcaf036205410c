import { AxesHelper, CylinderGeometry, Group, Mesh, MeshStandardMaterial, Vector3 } from "three";
import { lineThrough, type DrawnLine } from "../../report/browser/lines.js";
import { View, somePointsOf, worldPointsOf } from "../../report/browser/view.js";
import type { StudioContent } from "../content.js";
import type { Findings, Follower } from "./follower.js";
import { Gizmo } from "./gizmo.js";
import { Obstacles, TOOL_COLOUR } from "./obstacles.js";
import { PathLine } from "./pathLine.js";
import { poseOf, put, workMove } from "./poses.js";
import type { Store } from "./store.js";

const UNBROKEN_COLOUR = "#ffc400";
const ROOM_TO_DRAG = new Vector3(1.3, 1.3, 1);
const JUMP_M = 0.001;
const TOOL_AXES_M = 0.05;
const TOOL_RADIUS_M = 0.004;

/** The report's view, with all that the studio lets a person move: the work, the obstacles and the tool. */
export class CellView {
  readonly view: View;
  readonly #frame = new Group();
  readonly #work = new Group();
  readonly #axes = new AxesHelper(TOOL_AXES_M);
  /** A rod from the tip link to the tool. It has unit length, and is scaled to fit. */
  readonly #rod = new Mesh(
    new CylinderGeometry(TOOL_RADIUS_M, TOOL_RADIUS_M, 1).translate(0, 0.5, 0),
    new MeshStandardMaterial({ color: TOOL_COLOUR }),
  );
  readonly #obstacles: Obstacles;
  readonly #gizmo?: Gizmo;
  #line?: PathLine;
  #marks?: { key: string; line?: DrawnLine };
  #isFramed = false;
  #shown: unknown[] = [];
  #handleM?: Vector3;
  #runningTool?: number;

  constructor(
    private readonly content: StudioContent,
    private readonly store: Store,
    private readonly follower: Follower,
  ) {
    const { drawing, drawingNotes } = content;
    const view = (this.view = new View({ drawing: { ...drawing, tool: undefined }, drawingNotes }));
    view.link(drawing.baseLink).add(this.#frame.add(this.#work));
    const tip = view.link(drawing.tool?.link ?? 0).add(this.#axes, this.#rod);
    this.#obstacles = new Obstacles(store, { root: view.link(0), tool: tip, part: this.#work });
    if (view.stage) {
      this.#gizmo = new Gizmo(store, view.stage, this.#frame, this.#obstacles);
      view.element.append(this.#gizmo.element);
      view.stage.movingSights = () => this.#pathPoints();
      const { orbit, canvas } = view.stage.handles;
      orbit.addEventListener("change", () => canvas.matches(":active") && view.stage?.hurry());
    }
    follower.follow(() => this.#show());
    store.follow(() => this.#show());
  }

  /** Paints the named links and obstacles in the colour of a fault. */
  blame(names: readonly string[]): void {
    if (names.length + this.#obstacles.blamed.length === 0) return;
    this.view.blame(names);
    this.#obstacles.blamed = names;
    this.#show();
  }

  /** Puts the tool with this number on the arm, as the motion is played. */
  runWith(tool: number | undefined): void {
    if (tool === this.#runningTool) return;
    this.#runningTool = tool;
    this.#show();
  }

  #pathPoints(): Vector3[] {
    this.#work.updateWorldMatrix(true, false);
    const pointsM = somePointsOf(this.#line?.reading.pointsM ?? [], 1000);
    return pointsM.map((point) => point.applyMatrix4(this.#work.matrixWorld));
  }

  #show(): void {
    const [{ setup }, { findings }] = [this.store, this.follower];
    const { reading, planned, unread, survey, failure } = findings;
    // Redraw only if something visible has changed. Most updates only report progress, and drawing takes processor time
    // from planning.
    const showing = [
      setup,
      this.store.selected,
      this.store.isDragging,
      this.#obstacles.blamed,
      reading,
      planned,
      unread,
      survey,
      failure,
      findings.count,
      this.#runningTool,
    ];
    if (showing.every((part, at) => part === this.#shown[at])) return;
    if (this.#isFramed && setup !== this.#shown[0]) this.view.stage?.hurry();
    this.#shown = showing;
    const isNewPath = reading !== this.#line?.reading;
    if (isNewPath) this.#replaceLine(findings);
    put(this.#work, poseOf(setup.options.placement));
    if (this.#line) this.#line.object.visible = !planned;
    if (!planned) this.#line?.paint(findings);
    this.#showMarks();
    const tool = this.#toolNumber();
    this.#showTool(tool);
    this.#obstacles.show(workMove(setup, reading?.rootFromFrame), tool);
    this.#gizmo?.show(this.#line?.centreM);
    if (!this.#isFramed && (survey ?? unread ?? failure)) this.#frameAll(survey?.posture);
    else if (this.#isFramed) this.#keepInSight(isNewPath);
    this.view.stage?.redraw();
  }

  #replaceLine({ reading }: Findings): void {
    this.#line?.object.removeFromParent().geometry.dispose();
    this.#line = reading && new PathLine(reading);
    if (!this.#line) return;
    put(this.#frame, this.#line.reading.baseFromFrame);
    this.#work.add(this.#line.object);
  }

  #frameAll(posture = this.content.drawing.restPosture): void {
    this.#isFramed = true;
    this.view.pose(posture);
    const { meshes } = this.#obstacles;
    const pathM = this.#pathPoints();
    const roomM = pathM.map((point) => point.clone().multiply(ROOM_TO_DRAG));
    this.view.frame([posture], meshes.flatMap(worldPointsOf), [...pathM, ...roomM]);
  }

  /** Moves the camera only if a new path, or handles that have jumped, would otherwise be out of view. */
  #keepInSight(isNewPath: boolean): void {
    const { stage } = this.view;
    const [before, handleM] = [this.#handleM, (this.#handleM = this.#gizmo?.restingAt())];
    const hasJumped = before && handleM && before.distanceTo(handleM) > JUMP_M;
    const points = [...(isNewPath ? this.#pathPoints() : []), ...(hasJumped ? [handleM] : [])];
    const isOutside = ({ x, y, z }: Vector3) => Math.max(Math.abs(x) / 0.9, Math.abs(y) / 0.9, Math.abs(z)) > 1;
    if (stage && points.some((point) => isOutside(point.clone().project(stage.handles.camera))))
      stage.resetView(points);
  }

  #showMarks(): void {
    const pointsM = this.#line?.reading.pointsM ?? new Float32Array();
    const runs = (this.store.setup.options.noBreak ?? [])
      .filter(([, last]) => last < pointsM.length / 3)
      .map(([first, last]) => ({ first, last, colour: UNBROKEN_COLOUR }));
    const key = JSON.stringify([this.#line?.object.id, runs]);
    if (key === this.#marks?.key) return;
    this.#marks?.line?.remove();
    const line = runs.length > 0 ? lineThrough(pointsM, runs, { widthPx: 12, onTop: true, opacity: 0.12 }) : undefined;
    this.#marks = { key, line };
    if (line) this.#work.add(line.object);
  }

  /** Of a program's tools, the view shows the one whose body is selected, or else the one that the motion is run with. */
  #toolNumber(): number | undefined {
    const { setup, selected } = this.store;
    const numbers = setup.items.map(({ entry }) => entry?.toolNumber);
    const known = [...Object.keys(setup.options.tools ?? {}).map(Number), ...numbers];
    return numbers[selected] ?? this.#runningTool ?? known.find((number) => number !== undefined);
  }

  #showTool(tool: number | undefined): void {
    const { tools, toolOffset } = this.store.setup.options;
    put(this.#axes, poseOf((tool !== undefined && tools?.[tool]?.toolOffset) || toolOffset));
    const lengthM = this.#axes.position.length();
    this.#rod.visible = lengthM > 0;
    if (lengthM === 0) return;
    this.#rod.scale.y = lengthM;
    this.#rod.quaternion.setFromUnitVectors(new Vector3(0, 1, 0), this.#axes.position.clone().normalize());
  }
}
