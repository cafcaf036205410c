// Chooses the columns to read, and their units.
import { option, say, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { FULL_TURN_RAD } from "../orientation.js";
import { UNITS, usesFileTimes, type PathOptions } from "../pathOptions.js";
import { citeLine, refuse, type Line } from "../reading.js";
import { ORIENTATION_FORMS, POSITION, quantityOf, unitNamed, type Column, type OrientationForm } from "./columns.js";

/** A column that is read. */
export interface Field extends Column {
  role: string;
  /** Its place in the row, from 0. */
  at: number;
}

export interface Selection {
  /** x, y, z, then the orientation's, then the time's. */
  fields: Field[];
  form?: OrientationForm;
}

/** A ROS stamp takes two columns. */
const TIME = ["time", "nanosec"];

/** Headers that mean different things to different makers, and what to call the columns instead. */
const AMBIGUOUS: [RegExp, string][] = [
  [
    /^(?:r|rot|rotation|orientation)\W?_?x/i,
    "rvx,rvy,rvz for a rotation vector (as UR gives it), or roll,pitch,yaw for angles about x, y and z",
  ],
  [/^w(?![a-z])/i, "roll,pitch,yaw if W, P and R turn about x, y and z (as FANUC has it)"],
  [
    /^a(?![a-z])/i,
    "roll,pitch,yaw if A turns about x (as in G-code), or yaw,pitch,roll if A turns about z (as KUKA has it)",
  ],
  [/^(?:q|quat)\W?_?[01]/i, "qw,qx,qy,qz if the scalar comes first (as ABB has it), or else qx,qy,qz,qw"],
];

const PENDANT_FRAME = say`A pendant gives poses in its maker's frame, the link \`base\` of a ROS description, which on a
  UR is half a turn from \`base_link\`. For those, give ${option("frame", "base")}.`;

/**
 * Warns about the frame if the user has renamed a robot maker's columns, since such poses often come from a teach
 * pendant.
 */
export function pendantWarning(header: Column[], { columns, frame }: PathOptions): Text[] {
  const isMakers = header.some(({ label, role }) => !role && AMBIGUOUS.some(([pattern]) => pattern.test(label)));
  return isMakers && columns && frame === undefined ? [PENDANT_FRAME] : [];
}

function refuseWithoutOrientation(columns: Column[]): never {
  for (const [form, roles] of Object.entries(ORIENTATION_FORMS)) {
    const missing = roles.filter((role) => !columns.some((column) => column.role === role));
    if (missing.length === roles.length) continue;
    refuse(
      say`The ${form} lacks the column ${missing.join(", ")}. Correct the header, or name the columns with
        ${option("columns")}.`,
    );
  }
  for (const [pattern, names] of AMBIGUOUS) {
    const column = columns.find(({ label }) => pattern.test(label));
    if (!column) continue;
    refuse(
      say`The orientation from ${quote(column.label)} on is ambiguous. Name all columns with ${option("columns")}:
        ${names}. ${PENDANT_FRAME}`,
    );
  }
  refuse(
    say`No columns give the tool's orientation. Name them with ${option("columns")}, or give one for the whole path:
      ${option("orientation", [3.14159, 0, 0])} points the tool down.`,
  );
}

export function findField(columns: Column[], role: string): Field {
  const [at, again] = columns.flatMap((column, index) => (column.role === role ? [index] : []));
  if (at === undefined) refuse(say`No column is ${role}. Name the columns with ${option("columns")}.`);
  if (again === undefined) return { ...columns[at], role, at };
  const labels = [at, again].map((index) => `${index + 1} (${quote(columns[index].label)})`);
  refuse(say`Columns ${labels.join(" and ")} both mean ${role}. Say which is which with ${option("columns")}.`);
}

export function selectFields(columns: Column[], options: PathOptions): Selection {
  const has = (role: string): boolean => columns.some((column) => column.role === role);
  const position = POSITION.map((role) => findField(columns, role));
  const forms = Object.keys(ORIENTATION_FORMS) as OrientationForm[];
  const form = options.orientation
    ? undefined
    : (forms.find((name) => ORIENTATION_FORMS[name].every(has)) ?? refuseWithoutOrientation(columns));
  const timed = has("time") && usesFileTimes(options);
  const others = [...(form ? ORIENTATION_FORMS[form] : []), ...(timed ? TIME.filter(has) : [])];
  return { fields: [...position, ...others.map((role) => findField(columns, role))], form };
}

/** The labels of the columns that are left out without the user having said so. */
export function ignoredLabels(columns: Column[], fields: Field[]): string[] {
  return columns
    .filter(({ label, role }, at) => label && !TIME.includes(role ?? "") && fields.every((field) => field.at !== at))
    .map(({ label }) => label);
}

/**
 * Refuses a table whose title or comments mention a unit, such as "units: mm". That may be about the columns or about
 * something else, so the user must say.
 */
function checkUnmentioned(quantity: keyof typeof UNITS, preamble: Line[]): void {
  const units: Record<string, number> = UNITS[quantity];
  for (const { text, number } of preamble) {
    const words = text.match(/(?<=\bunits?\b.{0,60}|\bin |[[(])(?<!\p{L})(?!in\b)\p{L}+/giu) ?? [];
    const unit = words.map(unitNamed).find((name = "") => Object.hasOwn(units, name) && units[name] !== 1);
    if (!unit) continue;
    refuse(
      say`${citeLine(number)} speaks of ${unit}, but the columns state no unit. Say it with
        ${option(`${quantity}Unit`)}.`,
    );
  }
}

/** The unit of a column that states none, where its values leave no real doubt. */
function assumedUnit(quantity: keyof typeof UNITS, values: number[], warnings: Text[]): string {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (quantity === "length") return "m";
  if (quantity === "time") {
    // Seconds since 1970 stay far below this; milliseconds and nanoseconds do not.
    if (largest > 1e11)
      refuse(say`The times, up to ${largest}, are too large for seconds. Give ${option("timeUnit")}.`);
    return "s";
  }
  if (largest > FULL_TURN_RAD || (largest > 0 && values.every(Number.isInteger))) {
    refuse(
      say`The angles, up to ${largest}, have no unit and may be degrees. Give ${option("angleUnit", "deg")} or
        ${option("angleUnit", "rad")}.`,
    );
  }
  if (largest > 0)
    warnings.push(say`The angles have no unit and were read as radians. ${option("angleUnit", "deg")} says otherwise.`);
  return "rad";
}

/** Each field's unit, from its header, the options or its values. `values` has one list for each field. */
export function settleUnits(
  fields: Field[],
  values: number[][],
  preamble: Line[],
  options: PathOptions,
  warnings: Text[],
): ({ name: string; perSi: number } | undefined)[] {
  return fields.map(({ role, label, unit }) => {
    const quantity = quantityOf(role);
    if (!quantity) return undefined;
    const units: Record<string, number> = UNITS[quantity];
    const unitOption = `${quantity}Unit` as const;
    const given = options[unitOption];
    const column = `Column ${quote(label)}`;
    if (unit && !Object.hasOwn(units, unit)) {
      refuse(`${column} is in ${quote(unit)}. The units of ${quantity} are ${Object.keys(units).join(", ")}.`);
    }
    if (unit && given && unit !== given) refuse(say`${column} is in ${unit}, but ${option(unitOption)} says ${given}.`);
    const sameQuantity = fields.flatMap((field, index) => (quantityOf(field.role) === quantity ? [index] : []));
    const stated = sameQuantity.map((index) => fields[index].unit).find(Boolean);
    const valuesOfQuantity = (): number[] => ([] as number[]).concat(...sameQuantity.map((index) => values[index]));
    if (!unit && !given && stated && units[stated] !== 1) {
      refuse(
        say`${column} has no unit, but its neighbour is in ${stated}. Add one, or give ${option(unitOption, stated)}.`,
      );
    }
    if (!unit && !given && !stated) checkUnmentioned(quantity, preamble);
    const name = unit ?? given ?? stated ?? assumedUnit(quantity, valuesOfQuantity(), warnings);
    return { name, perSi: units[name] };
  });
}
