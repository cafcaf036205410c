// Builds an input field from the declaration of an option. It is labelled with the flag, and takes the same values.
import type { Remedy } from "../../base/notice.js";
import { parseDecimal } from "../../base/text.js";
import { OPTIONS, OPTION_DEFAULTS, type OptionType } from "../../options/optionTable.js";
import { PATH_OPTIONS, type PathOptionType } from "../../path/pathOptions.js";
import { checkField, choiceField, textField, type Bound } from "./fields.js";
import type { Store } from "./store.js";

export interface Option {
  target: "options" | "pathOptions";
  key: string;
  flag: string | undefined;
  value?: string;
  type: OptionType | PathOptionType;
  meaning: string;
}

/**
 * These options get no such field. The chain is fixed when the page is written, the page plans without a time budget or
 * threads, and the last four have controls of their own.
 */
const LEFT_OUT = "baseLink tipLink group threads timeBudgetS placement toolOffset findPlace workObjects".split(" ");

/** The kinds of value that fit into one field. */
const TYPED_KINDS = ["flag", "name", "names", "choice", "number", "numbers", "rotation"];

function optionsOf(target: Option["target"], table: Record<string, Omit<Option, "target" | "key">>): Option[] {
  return Object.entries(table)
    .filter(([key, { type }]) => !LEFT_OUT.includes(key) && TYPED_KINDS.includes(type.kind))
    .map(([key, declaration]) => ({ ...declaration, target, key }));
}

export const PLANNING_OPTIONS = optionsOf("options", OPTIONS);
export const READING_OPTIONS = optionsOf("pathOptions", PATH_OPTIONS);

/** The options among the remedies that have such a field, each once. */
export function optionsNamedBy(remedies: readonly Remedy[]): Option[] {
  return [...READING_OPTIONS, ...PLANNING_OPTIONS].filter(({ key }) => remedies.some(({ option }) => option === key));
}

function boundTo<Value>(store: Store, { target, key }: Option): Bound<Value | undefined> {
  return {
    get: () => (store.setup[target] as Record<string, Value | undefined>)[key],
    set: (value) => store.commit({ ...store.setup, [target]: { ...store.setup[target], [key]: value } }),
  };
}

function fieldOf(store: Store, option: Option): HTMLElement {
  const { key, type } = option;
  const label = `--${option.flag}`;
  if (type.kind === "choice") return choiceField(label, type.choices, boundTo(store, option));
  const value = boundTo<boolean | string | number | (string | number)[]>(store, option);
  if (type.kind === "flag")
    return checkField(label, { get: () => !!value.get(), set: (on) => value.set(on || undefined) });
  // Ranges are checked by the planner, whose message is shown as for any other failure.
  const accept = (text: string) => {
    const parts = text.split(",").map((part) => part.trim());
    const numbers = parts.map(parseDecimal);
    if (text === "" || type.kind === "name") value.set(text || undefined);
    else if (type.kind === "names") value.set(parts);
    else if (numbers.some(Number.isNaN) || (type.kind === "number" && parts.length > 1)) {
      return type.kind === "number" ? "Give a number, with a decimal point." : `Give the numbers ${option.value}.`;
    } else value.set(type.kind === "number" ? numbers[0] : numbers);
    return undefined;
  };
  const usual = (OPTION_DEFAULTS as Record<string, string | number | boolean | number[] | undefined>)[key];
  return textField(label, () => String(value.get() ?? ""), accept, { placeholder: String(usual ?? option.value) });
}

export function optionField(store: Store, option: Option): HTMLElement {
  return Object.assign(fieldOf(store, option), { title: option.meaning });
}
