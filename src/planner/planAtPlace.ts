// Plans a request with the work where it stands: all of its path or, if the options allow that, what can be reached.
import type { IkLinkError } from "../base/errors.js";
import type { PlanRequest } from "../cell/request.js";
import type { Plan } from "../plan/plan.js";
import type { PlanHooks } from "./hooks.js";
import { planTools } from "./planTools.js";

export async function planAtPlace(request: PlanRequest, hooks: PlanHooks): Promise<Plan | IkLinkError> {
  // A program in JavaScript can pass anything, and each part's own check says what is missing.
  if (!{ ...request }.options?.skipUnreachable) return planTools(request, hooks);
  const { planReachable } = await import("./skipping/planReachable.js");
  return planReachable(request, hooks);
}
