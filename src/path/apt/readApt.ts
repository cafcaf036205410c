import { option, say, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { UNITS, type LengthUnit, type PathOptions } from "../pathOptions.js";
import { citeLine, readAt, refuse, type ReaderResult } from "../reading.js";
import { direction } from "../vectors.js";
import { Cutter } from "./cutter.js";
import { Moves } from "./moves.js";
import { numbersIn, onlyNumbers, statementsOf, type Statement } from "./statements.js";
import { Switches } from "./switches.js";

/** Names, tool data, tolerances and display: nothing that moves the tool or switches anything. */
const DESCRIPTIVE = new RegExp(
  "^(?:PARTNO|PPRINT|TPRINT|REMARK|MACHIN|MODE|SEQNO|SET|SETUP|CLPRNT|DISPLY|PAINT|END-OF-PATH|CUTTER|TLDATA|TOOLNO|" +
    "SELECT|SELCTL|INTOL|OUTTOL|TOLER|LINTOL|AUTOPS|PSIS|(?:CSI|NX)_\\w+)$",
);

const LENGTH_UNITS: Record<string, LengthUnit> = { MM: "mm", CM: "cm", IN: "in", INCH: "in", INCHES: "in" };

function statedUnit({ items }: Statement, { lengthUnit }: PathOptions): LengthUnit {
  const name = items.join();
  if (!Object.hasOwn(LENGTH_UNITS, name)) refuse(`The unit ${quote(name)} is not MM, CM or INCHES.`);
  if (lengthUnit === undefined || lengthUnit === LENGTH_UNITS[name]) return LENGTH_UNITS[name];
  refuse(say`The file is in ${LENGTH_UNITS[name]}, but ${option("lengthUnit")} says ${lengthUnit}.`);
}

const isUnits = ({ word }: Statement): boolean => word === "UNITS" || word === "UNIT";

/** NX and CATIA state no unit, and write their feeds in that of the part. */
function firstUnit(text: string, options: PathOptions): { unit: LengthUnit; warnings: string[] } {
  let ofFeed: LengthUnit | undefined;
  for (const statement of statementsOf(text)) {
    const place = (): Text => citeLine(statement.line);
    if (isUnits(statement)) return { unit: readAt(place, () => statedUnit(statement, options)), warnings: [] };
    const name = /^(?:FEDRAT|CYCLE)$/.test(statement.word) && statement.items.join().match(/\b(MM|I)P[MR]\b/)?.[1];
    if (name) ofFeed ??= name === "MM" ? "mm" : "in";
  }
  if (options.lengthUnit) return { unit: options.lengthUnit, warnings: [] };
  if (!ofFeed) refuse(say`It has no UNITS. Give ${option("lengthUnit", "mm")} or ${option("lengthUnit", "in")}.`);
  return { unit: ofFeed, warnings: [`The file has no UNITS, and is read in ${ofFeed}, as its feeds are.`] };
}

/** Runs the statements that say what the coordinates mean. Returns whether the statement is one of them. */
function frameKeeper(cutter: Cutter): (statement: Statement) => boolean {
  let [isWorld, frame] = [false, undefined as string | undefined];
  return (statement) => {
    const { word, items } = statement;
    const isIdle = items.every((item) => item === 0 || item === "OFF" || item === "NOMORE");
    if (word === "TRNTYP" && items[0] === "WORLD") return (isWorld = true);
    if (word === "CSYS" && isWorld) {
      // The points stay in the world's frame, and those without an axis have this one's z.
      const matrix = onlyNumbers(statement, 12);
      cutter.axis = direction([matrix[2], matrix[6], matrix[10]], "The z axis");
    } else if (word === "MSYS" || word === "CSYS") {
      const [before, now] = [frame, (frame = numbersIn(statement).join())];
      if (before === undefined || before === now || cutter.waypoints.length === 0) return true;
      refuse(
        say`${word} changes the frame of the points. Plan each set-up apart, or give ${option("ignoreCodes", [word])}.`,
      );
    } else if (word === "CUTCOM" && !items.includes("OFF")) {
      refuse(
        say`CUTCOM leaves the tool's offset to a control. If the points are its centre, give
          ${option("ignoreCodes", ["CUTCOM"])}.`,
      );
    } else return word === "CUTCOM" || (/^(?:ORIGIN|TRANS|TRACUT)$/.test(word) && isIdle);
    return true;
  };
}

function orientationNote({ orientation, normals = "against" }: PathOptions): Text {
  if (orientation) return say`Orientation: as ${option("orientation")} gives it.`;
  return `Orientation: the tool's z axis ${normals} the file's tool axis, with free roll.`;
}

/** Reads the cutter locations that CAM systems write as APT. `docs/formats.md` lists the statements. */
export function readApt(text: string, options: PathOptions): ReaderResult {
  const { unit, warnings } = firstUnit(text, options);
  const ignored = new Set(options.ignoreCodes?.map((code) => code.trim().toUpperCase()));
  const cutter = new Cutter(options);
  const switches = new Switches(cutter);
  const moves = new Moves(cutter, switches, 1 / UNITS.length[unit]);
  const keepFrame = frameKeeper(cutter);
  let isFinished = false;
  const run = (statement: Statement): void => {
    const { word } = statement;
    if (isFinished) cutter.warn("What follows FINI is left out.");
    else if (ignored.has(word)) cutter.warn(say`${word} is left out, as ${option("ignoreCodes")} says.`);
    else if (word === "FINI") isFinished = true;
    else if (isUnits(statement)) moves.metres = 1 / UNITS.length[statedUnit(statement, options)];
    else if (!(moves.run(statement) || switches.run(statement) || keepFrame(statement) || DESCRIPTIVE.test(word))) {
      refuse(
        say`The statement ${quote(word)} is not read. If the path is right without it, name it in
          ${option("ignoreCodes")}.`,
      );
    }
  };
  const place = (): Text => citeLine(cutter.line);
  for (const statement of statementsOf(text)) {
    cutter.line = statement.line;
    readAt(place, () => run(statement));
  }
  moves.finish();
  const { waypoints, lines } = cutter;
  if (waypoints.length === 0) refuse("The APT has no GOTO.");
  cutter.switchOff();

  const rapids = waypoints.filter(({ travel }) => travel).length;
  const notes = [
    `APT [${unit}]: ${waypoints.length - 1 - rapids} feed and ${rapids} rapid steps.`,
    orientationNote(options),
  ];
  const path = options.orientation ? { waypoints } : { waypoints, freeRoll: true };
  return { path, format: "apt", notes, warnings: [...warnings, ...cutter.warnings], lines };
}
