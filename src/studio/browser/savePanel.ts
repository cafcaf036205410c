import { reworded } from "../../base/notice.js";
import { button, element } from "../../report/browser/dom.js";
import { wordRemedy } from "../remedyWords.js";
import { savedCell } from "../savedCell.js";
import type { Setup } from "../setup.js";
import type { Studio } from "./studio.js";

/** Long enough for any browser to have begun the download. */
const KEEP_URL_MS = 60_000;

function download(name: string, content: BlobPart): void {
  // The type is not text, because the browser might then change the file's extension.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_URL_MS);
}

/** Saves the cell and the plan. The command is shown for as long as it is that of the present set-up. */
export function savePanel(studio: Studio): HTMLElement {
  const { content, store } = studio;
  const command = element("code", { class: "command" });
  const copy = async () => {
    try {
      await navigator.clipboard.writeText(command.textContent);
      studio.say("The command is copied. Run it in the folder that holds the saved files.");
    } catch {
      getSelection()?.selectAllChildren(command);
      studio.say("The command is selected. Copy it with Ctrl+C.");
    }
  };
  const entry = element(
    "p",
    { class: "entry" },
    command,
    button({}, () => void copy(), "Copy"),
  );
  let saved: Setup | undefined;
  const save = () => {
    const cell = savedCell(content, (saved = store.setup), store.assets);
    for (const [name, bytes] of cell.files) download(name, bytes as BlobPart);
    command.textContent = cell.command;
    entry.hidden = false;
    if (cell.files.length > 1) studio.say(`Keep these in one folder: ${cell.files.map(([name]) => name).join(", ")}.`);
  };
  store.follow(() => (entry.hidden = saved !== store.setup));
  const buttons = [button({ class: "primary" }, save, "Save cell"), ...exporters(studio)];
  return element("div", { class: "part save" }, element("div", { class: "actions" }, buttons), entry);
}

function exporters(studio: Studio): HTMLElement[] {
  const { store, follower } = studio;
  /** The set-up whose plan is being exported. A second export would cancel the first. */
  let busyWith: Setup | undefined;
  const enable = () => {
    if (!follower.findings.planned) busyWith = undefined;
    for (const each of buttons) each.ariaDisabled = `${!follower.findings.planned || busyWith !== undefined}`;
  };
  const buttons = (["json", "csv"] as const).map((format) => {
    const save = () => {
      if (!follower.findings.planned || busyWith) return;
      busyWith = store.setup;
      enable();
      follower.export(format, (answer) => {
        if (answer.kind === "file") download(`plan.${format}`, answer.blob);
        else if (answer.kind === "failure") studio.say(reworded(answer.failure, wordRemedy));
        else if (answer.kind === "done") busyWith = undefined;
        enable();
      });
    };
    return button({}, save, format === "json" ? "Save plan" : "Save CSV");
  });
  follower.follow(enable);
  return buttons;
}
