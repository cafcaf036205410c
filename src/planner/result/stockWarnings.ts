// Warns where a link enters the stock of a program whose work no scene describes. The stock is then only a guess, the box
// around the feed moves, so a contact with it is no reason to refuse the plan.
import { option, say, waypoint, type Text } from "../../base/notice.js";
import { quote } from "../../base/text.js";
import { robotBodies } from "../../cell/checkers.js";
import { SEARCH_MARGIN_M } from "../../collision/checker.js";
import type { Job } from "../../job/job.js";
import { stockObject } from "../../program/work.js";
import { isOnPath, type Piece } from "../assembly/pieces.js";

export async function stockWarnings(pieces: readonly Piece[], job: Job): Promise<Text[]> {
  const { work, checkers, chain, scene, settings } = job;
  const contacts = checkers?.contacts;
  if (!work.cutBox || !contacts || contacts.work.length > 0) return [];
  const { WorkChecks } = await import("../../collision/workChecks.js");
  const carried = scene?.objects.filter(({ attachedTo }) => attachedTo !== undefined) ?? [];
  const box = stockObject(work.cutBox, work.baseFromPath, chain.baseLink);
  const checker = new WorkChecks(await robotBodies(job), chain, carried, box, settings).allBut(contacts.workingEnd);
  const dof = chain.joints.length;
  for (const piece of pieces.filter(isOnPath)) {
    const { positions, waypoints } = piece.track();
    for (let row = 0; row < waypoints.length; row++) {
      const contact = checker.contactAt(positions.subarray(row * dof, (row + 1) * dof), SEARCH_MARGIN_M);
      if (!contact) continue;
      return [
        say`${quote(contact[0])} runs into the space that the program's feed moves span, near ${waypoint(waypoints[row])}. If
          there is stock there, it will crash. Use a longer tool, or give the stock's shape with ${option("part")}.`,
      ];
    }
  }
  return [];
}
