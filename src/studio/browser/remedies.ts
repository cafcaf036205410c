// Shows an error or a warning in the studio's words, with the fields and buttons that act on its remedies.
import type { Cause } from "../../base/errors.js";
import type { Notice, Remedy } from "../../base/notice.js";
import { button, element } from "../../report/browser/dom.js";
import { controlOf, poseButtonOf, wordRemedy } from "../remedyWords.js";
import { row } from "./fields.js";
import { optionField, optionsNamedBy } from "./optionFields.js";
import type { Store } from "./store.js";

/** The text of a notice, with its flags set as code. */
export function wordsOf({ parts }: Notice): (HTMLElement | string)[] {
  return parts.map((part) => {
    if (typeof part === "string") return part;
    return controlOf(part) ?? element("code", {}, wordRemedy(part));
  });
}

/** A field for each option that the remedies name, so that the reader can answer on the spot. */
export function remedyFields(store: Store, remedies: readonly Remedy[]): HTMLElement {
  return row(...optionsNamedBy(remedies).map((option) => optionField(store, option)));
}

/** A button for each pose that is proposed and, if a contact may be allowed, for each pair of bodies that collide. */
export function remedyButtons(store: Store, remedies: readonly Remedy[], causes: Cause[]): HTMLElement {
  const poseButtons = remedies.map((remedy) => {
    const label = poseButtonOf(remedy);
    return label && button({}, () => store.setOptions({ [remedy.option]: remedy.value }), label);
  });
  const mayAllow = remedies.some(({ option }) => option === "allowedContacts");
  const pairs = mayAllow ? collidingPairs(causes) : [];
  const contactButtons = pairs.map((pair) => {
    const allow = () => store.setOptions({ allowedContacts: [...(store.setup.options.allowedContacts ?? []), pair] });
    return button({}, allow, `Let ${pair[0]} touch ${pair[1]}`);
  });
  return element("div", { class: "actions" }, poseButtons, contactButtons);
}

/** Each pair once, however many stretches it blocks. */
function collidingPairs(causes: Cause[]): [string, string][] {
  const pairs = causes.flatMap((cause) => (cause.kind === "collision" ? [cause.bodies] : []));
  return [...new Map(pairs.map((pair) => [JSON.stringify(pair), pair])).values()];
}
