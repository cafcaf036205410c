// How soon the studio's count follows a move of the work, in a real browser.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { IkLinkError } from "#dist/base/errors.js";
import { runPlanner } from "#dist/entry/runPlanner.js";
import { renderStudio } from "#dist/studio/render.js";
import { findChromium, launchChromium } from "../../scripts/setup/chromium.js";
import { markdownTable, median } from "../figures.js";
import { drawReachable, sampleShape, writePath } from "../paths.js";
import { ROOT, RobotFolder } from "../robots.js";

/** @import { Bench, Section } from "../main.js" */

const POSES = 500;
const MOVES = 20;
const MAX_DRAWS = 10;

/**
 * Runs in the page: moves the work, and waits for the count and for the plan.
 * @param {number} xMm
 */
async function move(xMm) {
  const { document, MutationObserver } = globalThis;
  const status = /** @type {HTMLElement} */ (document.querySelector(".status"));
  const field = /** @type {HTMLInputElement} */ (document.querySelector('[aria-label^="Work X"]'));
  // The sharp picture of the last move is drawn first.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const startMs = performance.now();
  /** @type {(...states: string[]) => Promise<number>} */
  const reaching = (...states) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!states.includes(status.dataset.state ?? "")) return;
        observer.disconnect();
        resolve(performance.now() - startMs);
      });
      observer.observe(status, { attributes: true });
    });
  field.value = `${xMm}`;
  field.dispatchEvent(new Event("change"));
  const [countMs, planMs] = await Promise.all([reaching("counted", "failed"), reaching("planned", "failed")]);
  return { countMs, planMs, hasPlan: status.dataset.state === "planned" };
}

/**
 * @param {Bench} bench
 * @returns {Promise<Section>}
 */
export async function studio(bench) {
  if (!findChromium()) throw new IkLinkError("FILE_ERROR", "The studio's part needs Chromium on the PATH.");
  const robot = new RobotFolder(join(ROOT, "config/robots")).get("ur5");
  const { urdf, baseLink, tipLink } = robot;
  const srdf = readFileSync(robot.file.replace(/urdf$/, "srdf"), "utf8");
  const browser = await launchChromium();
  try {
    const rows = [];
    const all = [];
    for (let draw = 0; rows.length < bench.repeats && draw < MAX_DRAWS * bench.repeats; draw++) {
      const waypoints = sampleShape(drawReachable("random", robot, [bench.seed, draw]), POSES);
      const path = { name: "path.csv", bytes: readFileSync(writePath({ name: "path", waypoints }, bench.scratch)) };
      const options = { baseLink, tipLink, seed: bench.seed };
      // A path is drawn with no regard to collisions, and one without a plan would be counted too soon.
      const plan = await runPlanner({ robot: { urdf, srdf }, path: { waypoints }, options }).catch(() => undefined);
      if (!plan) continue;
      const file = join(bench.scratch, "studio.html");
      writeFileSync(
        file,
        await renderStudio({ robot: { urdf, srdf }, robotFiles: {}, path, pathOptions: {}, options }),
      );
      const page = await browser.newPage({ viewport: { width: 1280, height: 800 }, offline: true });
      await page.goto(pathToFileURL(file).href);
      await page.waitForSelector(".status:is([data-state=planned], [data-state=failed])", { timeout: 300_000 });
      const verdict = await page.innerText(".status strong");
      bench.log(`studio: path ${draw}, ${verdict}`);
      if (parseInt(verdict) !== plan.reconfigurations) {
        return { text: `The page says "${verdict}", and the library ${plan.reconfigurations}.`, failed: true };
      }
      const moves = [];
      for (let at = 1; at <= MOVES; at++) moves.push(await page.evaluate(move, at % 2 ? at / 2 : -at / 2));
      await page.close();
      const planned = moves.filter(({ hasPlan }) => hasPlan);
      rows.push([`Random curve ${draw}, ${verdict}`, ...figuresOf(planned)]);
      all.push(...planned);
    }
    const header = ["Path", "Moves with a plan", "Count, median ms", "Count, longest ms", "Full plan, median ms"];
    return { text: markdownTable(header, [...rows, ["All", ...figuresOf(all)]]) };
  } finally {
    await browser.close();
  }
}

/** @param {{ countMs: number, planMs: number }[]} moves */
function figuresOf(moves) {
  const countsMs = moves.map(({ countMs }) => countMs);
  return [moves.length, median(countsMs), Math.max(...countsMs), median(moves.map(({ planMs }) => planMs))];
}
