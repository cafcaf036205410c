// Inputs that each show one value of the set-up, and change it.
import type { Offset } from "../../options/options.js";
import { element } from "../../report/browser/dom.js";
import { rounded } from "./poses.js";

export interface Bound<Value> {
  get(): Value;
  set(value: Value): void;
}

/** How a number is shown. `factor` takes it from SI, and an arrow key adds `step` of the unit shown. */
export interface Unit {
  name: string;
  factor: number;
  step: number;
}

export const MM: Unit = { name: "mm", factor: 1000, step: 10 };
export const DEGREES: Unit = { name: "°", factor: 180 / Math.PI, step: 5 };
export const PLAIN: Unit = { name: "", factor: 1, step: 1 };

const showers = new WeakMap<Element, () => void>();

/** Makes every field below `root` show its present value. */
export function refreshFields(root: Element): void {
  for (const input of root.querySelectorAll("input, select")) showers.get(input)?.();
}

/** `accept` takes what was typed, or says what is wrong with it. Text that is being typed is left alone. */
export function textField(
  label: string,
  shown: () => string,
  accept: (text: string) => string | undefined,
  attributes: Record<string, string> = {},
): HTMLLabelElement {
  const input = element("input", { type: "text", autocomplete: "off", spellcheck: "false", ...attributes });
  let last: string | undefined;
  const show = () => {
    if (shown() === last) return;
    input.value = input.defaultValue = last = shown();
    input.setCustomValidity("");
  };
  input.addEventListener("input", () => input.setCustomValidity(""));
  input.addEventListener("change", () => {
    input.setCustomValidity(accept(input.value.trim()) ?? "");
    if (input.reportValidity()) input.defaultValue = input.value;
  });
  // Restore the value in force when the field loses focus, so that refused text does not look accepted.
  input.addEventListener("blur", () => {
    if (input.validity.valid) return;
    last = undefined;
    show();
  });
  showers.set(input, show);
  show();
  return element("label", {}, element("span", {}, label), input);
}

interface NumberStyle {
  unit: Unit;
  min?: number;
  max?: number;
  /** What the field belongs to, where its label alone would be ambiguous. */
  owner?: string;
}

export function numberField(label: string, value: Bound<number>, style: NumberStyle): HTMLLabelElement {
  const { unit, min = -1000, max = 1000, owner } = style;
  const shown = (number: number) => `${rounded(number * unit.factor, 3)}`;
  const accept = (text: string) => {
    const number = Number((Number(text.replace(",", ".") || NaN) / unit.factor).toPrecision(10));
    if (!(number >= min && number <= max)) return `Give a number from ${shown(min)} to ${shown(max)}.`;
    value.set(number);
    return undefined;
  };
  const title = unit.name ? `${label}, ${unit.name}` : label;
  const attributes = { "aria-label": owner ? `${owner} ${title}` : title };
  const field = textField(title, () => shown(value.get()), accept, attributes);
  field.addEventListener("keydown", (event) => {
    const steps = (Number(event.key === "ArrowUp") - Number(event.key === "ArrowDown")) * (event.shiftKey ? 0.1 : 1);
    if (steps === 0) return;
    event.preventDefault();
    accept(`${value.get() * unit.factor + steps * unit.step}`);
  });
  return field;
}

export function checkField(label: string, value: Bound<boolean>): HTMLLabelElement {
  const input = element("input", { type: "checkbox" });
  input.addEventListener("change", () => value.set(input.checked));
  showers.set(input, () => (input.checked = value.get()));
  input.checked = value.get();
  return element("label", { class: "check" }, input, label);
}

export function choiceField(label: string, choices: readonly string[], value: Bound<string | undefined>): HTMLElement {
  const options = [new Option("not set", ""), ...choices.map((choice) => new Option(choice))];
  const select = element("select", { "aria-label": label }, options);
  select.addEventListener("change", () => value.set(select.value || undefined));
  showers.set(select, () => (select.value = value.get() ?? ""));
  select.value = value.get() ?? "";
  return element("label", {}, element("span", {}, label), select);
}

/** One entry of a list of numbers. */
export function entryOf<List extends number[]>(list: Bound<List>, index: number): Bound<number> {
  return { get: () => list.get()[index], set: (value) => list.set(list.get().with(index, value) as List) };
}

export const row = (...children: HTMLElement[]): HTMLElement => element("div", { class: "fields" }, children);

export function offsetFields(owner: string, offset: Bound<Offset>): HTMLElement {
  const labels = ["X", "Y", "Z", "Roll", "Pitch", "Yaw"];
  return row(
    ...labels.map((label, at) => numberField(label, entryOf(offset, at), { unit: at < 3 ? MM : DEGREES, owner })),
  );
}

/** A part of the side panel that can be folded away. */
export function section(title: string, isOpen: boolean, ...children: HTMLElement[]): HTMLDetailsElement {
  const summary = element("summary", {}, element("h2", {}, title));
  return element("details", isOpen ? { open: "" } : {}, summary, element("div", { class: "part" }, children));
}

/** A button that asks for a file. */
export function fileButton(label: string, accept: string, onFile: (file: File) => void): HTMLElement {
  const input = element("input", { type: "file", accept, hidden: "" });
  input.addEventListener("change", () => {
    const file = input.files?.[0];
    if (file) onFile(file);
    input.value = "";
  });
  const opener = element("button", { type: "button" }, label);
  opener.addEventListener("click", () => input.click());
  return element("span", {}, opener, input);
}

/** A container whose content is built anew whenever `key` gives another value. */
export function rebuilt(
  source: { follow(listener: () => void): void },
  key: () => unknown,
  build: () => (HTMLElement | false | undefined)[],
): HTMLElement {
  const container = element("div", { class: "part" });
  let last: unknown = container;
  source.follow(() => {
    if (key() === last) return;
    last = key();
    container.replaceChildren(...build().filter((child) => child instanceof HTMLElement));
  });
  return container;
}
