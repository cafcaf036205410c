import { readMesh } from "../geometry/meshFile.js";
import type { LinkShape, MeshReference, Shape } from "../robot/model.js";
import type { Drawing, DrawnShape } from "./content.js";
import { pack } from "./pack.js";

/** Past this many triangles of visual meshes, further links are drawn by their collision shapes, to keep the file small. */
const MAX_VISUAL_TRIANGLES = 600_000;

type Mesh = Extract<Shape, { kind: "mesh" }>;

/** Turns the robot's and the scene's shapes into those of the drawing, keeping one copy of each mesh. */
export class ShapeStore {
  readonly meshes: Drawing["meshes"] = [];
  readonly #indices = new Map<Mesh, number>();
  readonly #read = new Map<string, Mesh | undefined>();
  #visualTriangles = 0;

  constructor(private readonly files: Record<string, Uint8Array>) {}

  add(shape: Shape): DrawnShape["shape"] {
    if (shape.kind !== "mesh") return shape;
    const mesh = this.#indices.get(shape) ?? this.meshes.length;
    this.#indices.set(shape, mesh);
    this.meshes[mesh] ??= {
      verticesM: pack(Float32Array.from(shape.verticesM)),
      triangles: pack(Uint32Array.from(shape.triangles)),
    };
    return { kind: "mesh", mesh };
  }

  /** All of a link's shapes of one kind, or none if one of their meshes is missing or unreadable. */
  async addAll(linkShapes: LinkShape[], kind: "visual" | "collision"): Promise<DrawnShape[]> {
    const solids: Shape[] = [];
    for (const { shape } of linkShapes) {
      const solid = shape.kind === "mesh-file" ? await this.#readMesh(shape) : shape;
      if (!solid) return [];
      solids.push(solid);
    }
    if (kind === "visual") {
      const count = solids.reduce((sum, solid) => sum + (solid.kind === "mesh" ? solid.triangles.length / 3 : 0), 0);
      if (this.#visualTriangles + count > MAX_VISUAL_TRIANGLES) return [];
      this.#visualTriangles += count;
    }
    return solids.map((solid, index) => ({ pose: linkShapes[index].linkFromShape, shape: this.add(solid) }));
  }

  async #readMesh({ filename, scale }: MeshReference): Promise<Mesh | undefined> {
    const key = JSON.stringify([filename, scale]);
    if (this.#read.has(key) || !Object.hasOwn(this.files, filename)) return this.#read.get(key);
    try {
      this.#read.set(key, await readMesh(this.files[filename], filename, scale));
    } catch {
      // The drawing falls back to plainer shapes, and says so.
      this.#read.set(key, undefined);
    }
    return this.#read.get(key);
  }
}
