// Reads the columns that give a table's rows axis tolerances of their own.
import { option, say, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import type { PathOptions } from "../pathOptions.js";
import { citeLine, refuse, type Line } from "../reading.js";
import { WIDEST_LIKELY_TOLERANCE_M, type Waypoint } from "../toolPath.js";
import { TOLERANCE_ROLES } from "./columns.js";
import { settleUnits, type Field } from "./fields.js";
import type { Rows } from "./rows.js";
import { parseNumber } from "./values.js";

interface Table {
  /** The columns of the poses. */
  fields: Field[];
  jobFields: Field[];
  rows: Rows;
  preamble: Line[];
}

/** Puts the tolerances on the waypoints. Returns the name of each such column's unit, by its role. */
export function applyTolerances(
  { fields, jobFields, rows, preamble }: Table,
  waypoints: Waypoint[],
  options: PathOptions,
  warnings: Text[],
): Map<string, string | undefined> {
  const own = jobFields.filter(({ role }) => TOLERANCE_ROLES.includes(role));
  const widths = own.map((field) => parseWidths(field, rows.jobEntries[jobFields.indexOf(field)], rows, options));
  // Beside poses in millimetres or degrees, a tolerance without a unit is in doubt.
  const neighbours = fields.filter(({ unit }) => unit && unit !== "m" && unit !== "rad");
  const values = [...widths.map((column) => column.filter((width) => width !== null)), ...neighbours.map(() => [])];
  const units = settleUnits([...own, ...neighbours], values, preamble, options, warnings);
  own.forEach(({ role, label, unit }, index) => {
    const axis = TOLERANCE_ROLES.indexOf(role);
    const mayBeMillimetres = axis < 3 && !unit && !options.lengthUnit;
    widths[index].forEach((width, row) => {
      if (width === null) return;
      if (mayBeMillimetres && width > WIDEST_LIKELY_TOLERANCE_M) {
        refuse(
          say`${citeLine(rows.lines[row])}: Column ${quote(label)} is ${width}, which has no unit and may be millimetres.
            Add [mm] or [m] to the column's name, or give ${option("lengthUnit", "m")}.`,
        );
      }
      const tolerances = (waypoints[row].axisTolerance ??= [null, null, null, null, null, null]);
      tolerances[axis] = width / (units[index]?.perSi ?? 1);
    });
  });
  return new Map(own.map(({ role }, index) => [role, units[index]?.name]));
}

/** Unlike the job's other columns, one that cannot be read is never left out, as that could widen a tolerance. */
function parseWidths({ label }: Field, entries: string[], rows: Rows, options: PathOptions): (number | null)[] {
  return entries.map((entry, row) => {
    if (entry === "") return null;
    const width = parseNumber(entry, rows.decimalMark, options.decimal !== undefined);
    if (width >= 0 && width < Infinity) return width;
    return refuse(
      say`${citeLine(rows.lines[row])}: Column ${quote(label)} is ${quote(entry)}, and needs a tolerance of 0 or more.
        Correct it, leave it empty, or skip the column with - in ${option("columns")}.`,
    );
  });
}
