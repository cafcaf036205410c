// Checks the form of a scene that a program or a ROS goal gives. Its sizes are checked when its shapes are prepared.
import { IkLinkError } from "../base/errors.js";
import { quote } from "../base/text.js";
import { isToolNumber } from "../options/settings.js";

type Fields = Partial<Record<string, unknown>>;

const fieldsOf = (value: unknown): Fields => (typeof value === "object" && value !== null ? value : {});
const lengthOf = (value: unknown): unknown => (typeof value === "object" ? fieldsOf(value).length : undefined);

function isPlacedShape(placed: unknown): boolean {
  const { positionM, orientation } = fieldsOf(fieldsOf(placed).pose);
  const { kind, sizeM, verticesM, triangles } = fieldsOf(fieldsOf(placed).shape);
  const lists = kind === "box" ? [sizeM] : kind === "mesh" ? [verticesM, triangles] : [];
  const hasPose = lengthOf(positionM) === 3 && lengthOf(orientation) === 4;
  return hasPose && kind !== undefined && lists.every((list) => lengthOf(list) !== undefined);
}

/** What is wrong with an object, in words that follow its name. */
function objectFault({ shapes, role, toolNumber, attachedTo }: Fields): string | undefined {
  if (!Array.isArray(shapes) || ![...(shapes as unknown[])].every(isPlacedShape)) {
    return "needs `shapes`, a list in which each entry has a `pose` and a `shape`.";
  }
  if (role !== undefined && role !== "tool" && role !== "part") {
    const given = typeof role === "string" ? `the role ${quote(role)}` : "a role that is not text";
    return `has ${given}. Give "tool" or "part", or no role for an obstacle.`;
  }
  if (role !== undefined && attachedTo !== undefined) {
    return `is a ${role}, which says already what carries it. Leave out its role or its attachedTo.`;
  }
  if (toolNumber === undefined) return undefined;
  if (role !== "tool") return 'has a tool number, so it needs the role "tool".';
  const isNumber = typeof toolNumber === "number" && isToolNumber(String(toolNumber));
  return isNumber ? undefined : "has a tool number that is not a whole number from 0. Give its number in the program.";
}

/** Throws `INVALID_SCENE` for a scene of the wrong form. There need not be a scene. */
export function checkScene(scene: unknown): void {
  if (scene === undefined || scene === null) return;
  const refuse = (message: string) => new IkLinkError("INVALID_SCENE", message);
  const { objects } = fieldsOf(scene);
  if (!Array.isArray(objects)) throw refuse("The scene needs `objects`, a list. For a file's text, use readScene.");
  for (const [index, object] of (objects as unknown[]).entries()) {
    const fields = fieldsOf(object);
    if (typeof fields.name !== "string") {
      const hint = "object" in fields ? "Give the `object` of what loadMeshObject returns." : "Give it one.";
      throw refuse(`Object ${index} of the scene has no name. ${hint}`);
    }
    const fault = objectFault(fields);
    if (fault) throw refuse(`The scene object ${quote(fields.name)} ${fault}`);
  }
}
