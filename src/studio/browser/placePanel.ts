import { counted } from "../../base/words.js";
import { button, element } from "../../report/browser/dom.js";
import { placeMap } from "../../report/browser/placeMap.js";
import type { Answer } from "../messages.js";
import { CONTROL_TITLES } from "../remedyWords.js";
import type { Setup } from "../setup.js";
import { DEGREES, MM, entryOf, numberField, offsetFields, refreshFields, row, section } from "./fields.js";
import { NO_OFFSET } from "./poses.js";
import { wordsOf } from "./remedies.js";
import { Runner } from "./runner.js";
import { withOptions } from "./store.js";
import type { Studio } from "./studio.js";

/** Where the work stands, and the search for a better place. */
export function placePanel(studio: Studio): HTMLElement {
  const { store } = studio;
  const placement = offsetFields("Work", {
    get: () => store.setup.options.placement ?? NO_OFFSET,
    set: (offset) => store.setOptions({ placement: offset }),
  });
  return section(CONTROL_TITLES.placement, true, placement, ...finder(studio));
}

/** The map of the places that were tried stays valid for as long as nothing but the placement changes. */
const mapKeyOf = (setup: Setup): string => JSON.stringify(withOptions(setup, { placement: undefined }));

/** The button that searches for a place, the fields that bound the search, and its result. */
function finder({ content, store, workshop }: Studio): HTMLElement[] {
  const runner = new Runner(workshop);
  const result = element("div", { class: "found", "aria-live": "polite" });
  const progress = element("progress", { "aria-label": "Search", hidden: "" });
  let { region } = content;
  let search: { from: Setup; best?: Extract<Answer, { kind: "placed" }> } | undefined;
  let mapKey: string | undefined;
  const setSearch = (next: typeof search) => {
    search = next;
    find.textContent = next ? "Stop, and keep the best" : CONTROL_TITLES.findPlace;
    progress.hidden = !next;
    progress.removeAttribute("value");
    if (!next) runner.end();
  };
  const finish = () => {
    const best = search?.best;
    setSearch(undefined);
    if (!best) return;
    store.setOptions({ placement: best.placement });
    result.replaceChildren(placeMap(best));
  };
  const hear = (answer: Answer) => {
    if (answer.kind === "progress" && answer.stage === "placing") progress.value = answer.fraction;
    else if (answer.kind === "failure")
      result.replaceChildren(element("p", { class: "fault" }, wordsOf(answer.failure)));
    else if (answer.kind === "done") finish();
    else if (answer.kind === "placed" && search) {
      search.best = answer;
      result.replaceChildren(`${counted(answer.reconfigurations, "reconfiguration")} so far.`);
    }
  };
  const start = () => {
    setSearch({ from: store.setup });
    mapKey = mapKeyOf(store.setup);
    result.replaceChildren();
    runner.run({ kind: "place", setup: store.setup, region }, hear);
  };
  const find = button({ class: "primary" }, () => (search ? finish() : start()));
  setSearch(undefined);
  store.follow(() => {
    const isOvertaken = search && search.from !== store.setup;
    if (isOvertaken) setSearch(undefined);
    if (isOvertaken || (result.hasChildNodes() && mapKey !== mapKeyOf(store.setup))) result.replaceChildren();
  });
  const set = (next: typeof region) => {
    region = next;
    refreshFields(within);
  };
  const reaches = ["±X", "±Y", "±Z", "±Turn"].map((label, at) => {
    const style = at < 3 ? { unit: MM, min: 0, max: 20 } : { unit: DEGREES, min: 0, max: 3.1416 };
    return numberField(label, entryOf({ get: () => region, set }, at), { ...style, owner: "Search within" });
  });
  const within = element("details", { class: "more" }, element("summary", {}, "How far to look"), row(...reaches));
  return [element("div", { class: "actions" }, find, progress), within, result];
}
