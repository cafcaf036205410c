/*!
 * This page holds three.js (MIT licence, three.js authors) and urdf-loader (Apache 2.0 licence, California Institute of
 * Technology).
 */
import "../../report/browser/styles/page.css";
import "../../report/browser/styles/stage.css";
import "../../report/browser/styles/lists.css";
import "../../report/browser/styles/map.css";
import "./styles/layout.css";
import "./styles/controls.css";
import { IDENTITY } from "../../base/pose.js";
import { button, element, floats, unpack } from "../../report/browser/dom.js";
import type { Packed } from "../../report/content.js";
import type { GivenAsset, StudioContent } from "../content.js";
import type { Asset, Assets } from "../setup.js";
import { CellView } from "./cellView.js";
import { refreshFields } from "./fields.js";
import { Follower } from "./follower.js";
import { headerOf } from "./header.js";
import { keptStore } from "./keeping.js";
import { acceptDrops } from "./loading.js";
import { Outcome } from "./outcome.js";
import { pathPanel, unbrokenPanel } from "./pathPanel.js";
import { placePanel } from "./placePanel.js";
import type { Workshop } from "./runner.js";
import { savePanel } from "./savePanel.js";
import { scenePanel } from "./scenePanel.js";
import type { Studio } from "./studio.js";
import { toolPanel } from "./toolPanel.js";

const bytesOf = (packed: Packed) => new Uint8Array(unpack(packed));

const unpacked = (files: Record<string, Packed>) =>
  Object.fromEntries(Object.entries(files).map(([name, packed]) => [name, bytesOf(packed)]));

function assetOf(given: GivenAsset): Asset {
  if (typeof given === "string") return bytesOf(given);
  if (Array.isArray(given)) return given;
  const [verticesM, triangles] = [floats(given.verticesM), new Uint32Array(unpack(given.triangles))];
  return [{ pose: IDENTITY, shape: { kind: "mesh", verticesM, triangles } }];
}

function workshopOf({ worker, robot, assets: given }: StudioContent): Workshop {
  const assets: Assets = new Map();
  for (const [id, asset] of Object.entries(given)) assets.set(id, assetOf(asset));
  return {
    scriptUrl: URL.createObjectURL(new Blob([worker.script], { type: "text/javascript" })),
    start: { robot: { ...robot, meshes: unpacked(robot.meshes) }, kernels: unpacked(worker.kernels) },
    assets,
  };
}

function noticeOf(): [HTMLElement, Studio["say"]] {
  const words = element("p", { role: "alert" });
  const say = (message: string) => {
    words.textContent = message;
    notice.hidden = message === "";
  };
  const notice = element(
    "div",
    { class: "notice", hidden: "" },
    words,
    button({}, () => say(""), "Dismiss"),
  );
  return [notice, say];
}

async function start(content: StudioContent): Promise<void> {
  const workshop = workshopOf(content);
  const [notice, say] = noticeOf();
  const store = await keptStore(content.id, content.setup, workshop.assets, () =>
    say("This browser does not keep your changes over a reload. Save the cell before you leave."),
  );
  if (store.canStep(-1)) say("Your earlier changes to this cell are back. Start over drops them.");
  const follower = new Follower(store, workshop, content.drawing.restPosture);
  const studio: Studio = { content, store, follower, workshop, say };
  const cell = new CellView(content, store, follower);
  const outcome = new Outcome(studio, cell);
  const stage = element(
    "section",
    { class: "panel stage", "aria-label": "Cell" },
    cell.view.element,
    outcome.transport,
  );
  const panels = [placePanel, toolPanel, scenePanel, unbrokenPanel, pathPanel, savePanel].map((panel) => panel(studio));
  const side = element("section", { class: "panel side", "aria-label": "Set-up" }, panels);
  document.body.append(headerOf(studio), element("main", {}, stage, outcome.element, side), notice);
  let { history } = store;
  store.follow(() => {
    refreshFields(document.body);
    if (history !== store.history) say("");
    history = store.history;
  });
  acceptDrops(studio);
}

void start(JSON.parse(document.getElementById("content")?.textContent ?? "") as StudioContent);
