import { OPTIONS, OPTION_DEFAULTS } from "../../options/optionTable.js";
import { element } from "../../report/browser/dom.js";
import { CONTROL_TITLES } from "../remedyWords.js";
import { DEGREES, MM, checkField, numberField, offsetFields, rebuilt, row, section, type Unit } from "./fields.js";
import { PLANNING_OPTIONS, optionField } from "./optionFields.js";
import { NO_OFFSET } from "./poses.js";
import type { Studio } from "./studio.js";

const FIGURES = [
  ["speedMps", "Speed", { ...MM, name: "mm/s" }],
  ["positionToleranceM", "Tolerance", { ...MM, step: 0.1 }],
  ["rotationToleranceRad", "Tolerance", { ...DEGREES, step: 0.1 }],
] as const satisfies [string, string, Unit][];

/** The tool, how it follows the path, and the options that have no other place. */
export function toolPanel({ store, follower }: Studio): HTMLElement {
  const options = () => store.setup.options;
  const figures = FIGURES.map(([key, label, unit]) => {
    const value = {
      get: () => options()[key] ?? OPTION_DEFAULTS[key],
      set: (to: number) => store.setOptions({ [key]: to }),
    };
    const { type } = OPTIONS[key];
    return numberField(label, value, { unit, ...(type.kind === "number" && type) });
  });
  const isPaced = () => follower.findings.reading?.isPaced;
  const setUntimed = (on: boolean) => {
    const pathOptions = { ...store.setup.pathOptions, untimed: on || undefined, timeStepS: undefined };
    store.commit({ ...store.setup, pathOptions });
  };
  const shown: string[] = ["freeRoll", ...FIGURES.map(([key]) => key)];
  const others = PLANNING_OPTIONS.filter(({ key }) => !shown.includes(key)).map((option) => optionField(store, option));
  return section(
    "Tool and motion",
    false,
    element("p", { class: "detail" }, `${CONTROL_TITLES.toolOffset}: where the tool's point is in the tip link.`),
    offsetFields("Tool", {
      get: () => options().toolOffset ?? NO_OFFSET,
      set: (toolOffset) => store.setOptions({ toolOffset }),
    }),
    checkField("Free roll: the tool may turn about its z axis", {
      get: () => options().freeRoll ?? false,
      set: (on) => store.setOptions({ freeRoll: on || undefined }),
    }),
    row(...figures),
    rebuilt(follower, isPaced, () => [
      isPaced() && element("p", { class: "detail" }, "The path's own times or feeds come before this speed."),
    ]),
    checkField("Leave out the file's times and feeds", {
      get: () => !!store.setup.pathOptions.untimed,
      set: setUntimed,
    }),
    element(
      "details",
      { class: "more wide" },
      element("summary", {}, "Other options, in metres and radians"),
      row(...others),
    ),
  );
}
