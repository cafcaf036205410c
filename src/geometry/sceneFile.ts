// Reads MoveIt's `.scene` text, in the present layout and in the older one without object poses and subframes.
import { IkLinkError } from "../base/errors.js";
import { IDENTITY, compose, type Pose } from "../base/pose.js";
import { decodeText, parseDecimal, quote } from "../base/text.js";
import { MAX_FILE_BYTES, MAX_SCENE_SHAPES, MAX_SIZE_M, MAX_TRIANGLES } from "./limits.js";
import { meshFormatOf } from "./meshFormats.js";
import type { Scene, SceneObject } from "./scene.js";
import { coneShape, planeShape, planeWarning } from "./sceneShapes.js";

type PlacedShape = SceneObject["shapes"][number];

/** Walks the text by words, as MoveIt does, and knows the line for messages. */
class Words {
  readonly #word = /\S+/g;
  #at = 0;
  object: string | undefined;
  readonly warnings: string[] = [];

  constructor(
    private readonly text: string,
    private readonly title: string,
  ) {}

  fail(cause: string, code: "INVALID_SCENE" | "TOO_LARGE" = "INVALID_SCENE"): never {
    const line = this.text.slice(0, this.#at).split("\n").length;
    const within = this.object === undefined ? "" : `, in the object ${quote(this.object)}`;
    throw new IkLinkError(code, `${this.title}, line ${line}${within}: ${cause}`);
  }

  /** The words of the next line that has any, without moving on. */
  peekLine(): string[] {
    this.#word.lastIndex = this.#at;
    const start = this.#word.exec(this.text)?.index;
    return start === undefined ? [] : this.text.slice(start, this.#lineEnd(start)).trim().split(/\s+/);
  }

  /** The rest of the line that holds the next word. */
  line(): string {
    const word = this.word("a name");
    const start = this.#at - word.length;
    this.#at = this.#lineEnd(start);
    return this.text.slice(start, this.#at).trim();
  }

  word(what: string): string {
    this.#word.lastIndex = this.#at;
    const found = this.#word.exec(this.text);
    if (!found) this.fail(`the file ends where ${what} should be. Check that it is whole, with its closing ".".`);
    this.#at = this.#word.lastIndex;
    return found[0];
  }

  number(what: string): number {
    const word = this.word(what);
    const value = parseDecimal(word);
    if (!Number.isNaN(value)) return value;
    const hint = /^[+-]?\d+,\d/.test(word) ? "Write decimals with a point." : "Check the numbers before it too.";
    this.fail(`${what} should be a number, not ${quote(word)}. ${hint}`);
  }

  numbers(count: number, what: string): number[] {
    const values: number[] = [];
    while (values.length < count) values.push(this.number(what));
    return values;
  }

  size(what: string): number {
    const sizeM = this.number(what);
    if (sizeM >= 0 && sizeM <= MAX_SIZE_M) return sizeM;
    this.fail(`${what} is ${sizeM}, and should be from 0 to ${MAX_SIZE_M}. Give it in metres.`);
  }

  count(what: string, most: number): number {
    const count = this.number(what);
    if (!Number.isInteger(count) || count < 0) this.fail(`${what} should be a whole number from 0, not ${count}.`);
    if (count > most) this.fail(`${what} is ${count}, past the limit of ${most}. Simplify the scene.`, "TOO_LARGE");
    return count;
  }

  pose(whose: string): Pose {
    const [px, py, pz] = this.numbers(3, `the position of ${whose}`);
    const [x, y, z, w] = this.numbers(4, `the orientation of ${whose}`);
    const size = Math.hypot(x, y, z, w);
    if (size < 1e-6) this.fail(`the orientation of ${whose} is all zeros. For no rotation, write 0 0 0 1.`);
    return { positionM: [px, py, pz], orientation: [x / size, y / size, z / size, w / size] };
  }

  #lineEnd(start: number): number {
    const end = this.text.indexOf("\n", start);
    return end < 0 ? this.text.length : end;
  }
}

/** The obstacles of a `.scene` file, in the frame of the URDF's root link. `name` is the file's, for messages. */
export function readScene(content: Uint8Array | string, name?: string): Scene {
  const title = name === undefined ? "The scene" : `The scene ${quote(name)}`;
  if (content.length > MAX_FILE_BYTES) {
    throw new IkLinkError("TOO_LARGE", `${title} is past the limit of ${MAX_FILE_BYTES / 2 ** 20} MB. Simplify it.`);
  }
  const text = decodeText(content);
  refuseOtherKinds(content, text, title);
  const words = new Words(text, title);
  const [first] = words.peekLine();
  if (first === undefined) throw new IkLinkError("INVALID_SCENE", `${title} is empty. Export it again from RViz.`);
  // The first line is the scene's name, which may be blank.
  if (first !== "*" && first !== ".") words.line();
  const objects: SceneObject[] = [];
  for (let line = nextMark(words); line !== "."; line = nextMark(words)) {
    if (objects.length === MAX_SCENE_SHAPES) words.fail(`there are over ${MAX_SCENE_SHAPES} objects.`, "TOO_LARGE");
    objects.push(readObject(words, line.slice(1).trim() || `object ${objects.length + 1}`));
  }
  words.object = undefined;
  if (words.peekLine().length > 0) {
    words.fail(`${quote(words.line())} follows the closing ".", and would be ignored. Move the "." to the end.`);
  }
  return words.warnings.length > 0 ? { objects, warnings: words.warnings } : { objects };
}

function refuseOtherKinds(content: Uint8Array | string, text: string, title: string): void {
  const format = meshFormatOf(content);
  // eslint-disable-next-line no-control-regex -- Text has none of these characters.
  const isBinary = /[\0-\x08\x0e-\x1a]/.test(text);
  if (!format && !isBinary) return;
  throw new IkLinkError(
    "INVALID_SCENE",
    `${title} is ${format ? `${format} mesh` : "a binary file"}, and not the text of a MoveIt .scene file. A mesh is ` +
      "read from a file whose name ends in .stl, .dae, .obj, .ply, .gltf, .glb, .step or .stp.",
  );
}

function nextMark(words: Words): string {
  if (words.peekLine().length === 0) words.word("the next object");
  const line = words.line();
  if (line === "." || line.startsWith("*")) return line;
  words.fail(
    `expected "* NAME" or the closing ".", and found ${quote(line)}. ` +
      "Check the counts above it, and that this is a MoveIt .scene file.",
  );
}

function readObject(words: Words, name: string): SceneObject {
  words.object = name;
  const hasPose = words.peekLine().length > 1;
  const rootFromObject = hasPose ? words.pose("the object") : IDENTITY;
  const shapes: PlacedShape[] = [];
  for (let left = words.count("the number of shapes", MAX_SCENE_SHAPES); left > 0; left--) {
    const { pose, shape } = readShape(words);
    shapes.push({ pose: compose(compose(rootFromObject, words.pose("a shape")), pose), shape });
    words.numbers(4, "a shape's colour");
  }
  if (/^\d+$/.test(words.peekLine()[0] ?? "")) {
    for (let left = words.count("the number of subframes", MAX_SCENE_SHAPES); left > 0; left--) {
      words.pose(`the subframe ${quote(words.word("a subframe's name"))}`);
    }
  }
  return { name, shapes };
}

function readShape(words: Words): PlacedShape {
  const kind = words.word("a shape");
  const size = (what: string) => words.size(`the ${what} of a ${kind.toLowerCase()}`);
  const centred = (shape: PlacedShape["shape"]) => ({ pose: IDENTITY, shape });
  switch (kind.toLowerCase()) {
    case "box":
      return centred({ kind: "box", sizeM: [size("length"), size("width"), size("height")] });
    case "sphere":
      return centred({ kind: "sphere", radiusM: size("radius") });
    case "cylinder":
      return centred({ kind: "cylinder", radiusM: size("radius"), lengthM: size("length") });
    case "cone":
      return centred(coneShape(size("radius"), size("length")));
    case "mesh":
      return centred(readSceneMesh(words));
    case "plane": {
      const equation = words.numbers(4, "a plane's coefficient");
      if (Math.hypot(...equation.slice(0, 3)) === 0) words.fail("a plane's normal is all zeros. Give it a direction.");
      const warning = planeWarning(equation, words.object ?? "");
      if (warning) words.warnings.push(warning);
      return planeShape(equation);
    }
    default:
      words.fail(`${quote(kind)} is not a shape. The shapes are box, sphere, cylinder, cone, plane and mesh.`);
  }
}

function readSceneMesh(words: Words): PlacedShape["shape"] {
  const vertexCount = words.count("the number of vertices", 3 * MAX_TRIANGLES);
  const triangleCount = words.count("the number of triangles", MAX_TRIANGLES);
  const verticesM = words.numbers(3 * vertexCount, "a vertex's coordinate");
  const triangles: number[] = [];
  while (triangles.length < 3 * triangleCount) {
    const vertex = words.count("a triangle's vertex", Infinity);
    if (vertex >= vertexCount) words.fail(`a triangle is on vertex ${vertex}, of ${vertexCount} numbered from 0.`);
    triangles.push(vertex);
  }
  return { kind: "mesh", verticesM, triangles };
}
