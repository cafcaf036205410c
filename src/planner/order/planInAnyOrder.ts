// The option `anyOrder`. The job is planned in the path's own order and in one that the planner chooses, and the better
// plan is taken. So the option can never make a plan worse, although the choice of the order rests on estimates.
import { IkLinkError } from "../../base/errors.js";
import { option, say, type Text } from "../../base/notice.js";
import type { Job } from "../../job/job.js";
import { invalidOption } from "../../options/settings.js";
import type { Plan } from "../../plan/plan.js";
import { isBetter } from "../../plan/ranking.js";
import { orderRulesOf, type OrderRules } from "../../program/order/orderRules.js";
import { isReordered, type VisitedCourse } from "../../program/visits.js";
import type { Failure } from "../failures.js";
import type { PlanHooks } from "../hooks.js";
import { withStrokesAndLines } from "../places.js";
import type { CourseSearcher, SearchedCourse } from "../search/courseSearcher.js";
import type { Search } from "../search/search.js";
import { countBreaks, type TrackedCourse } from "../search/trackedCourse.js";
import { TunedSearch, searchWith } from "../search/tunedSearch.js";
import { startTunedSearch, withFewerChanges } from "./fewestChanges.js";
import { OrderChooser } from "./orderChooser.js";

type Outcome = Plan | IkLinkError;

/** Makes the attempts at a plan, with a search that has been started. */
type PlanWith = (search: Search, job: Job, hooks: PlanHooks) => Promise<Outcome>;

export async function planInAnyOrder(job: Job, hooks: PlanHooks, planWith: PlanWith): Promise<Outcome> {
  const { settings } = job;
  const rules = rulesOrReason(job);
  // In a program with several tools, the strokes of another tool may still be free to move.
  if ("reason" in rules && !job.run) {
    throw invalidOption("anyOrder", say`cannot be used for this path, because ${rules.reason}.`);
  }
  const warnings = "reason" in rules ? [say`The strokes of a tool keep their order, because ${rules.reason}.`] : [];
  const ownSearch = startTunedSearch(job);
  if (ownSearch instanceof IkLinkError) return ownSearch;
  if ("reason" in rules) return planWith(ownSearch, { ...job, warnings: [...job.warnings, ...warnings] }, hooks);

  // A program's own rapids, and the rule that the tool rises to the clearance height, take the place of a retract.
  const separated = {
    ...job,
    program: rules.program,
    settings: { ...settings, ...(job.work.stock && { retractM: 0 }) },
  };
  const search = searchWith(
    separated,
    (courses, searcher, loaded) => new OrderSearch(courses, rules, searcher, loaded),
  );
  if (search instanceof IkLinkError || !search.hasOtherOrder) return planWith(ownSearch, job, hooks);

  // The time budget goes to the search for an order.
  const own = await planWith(
    ownSearch,
    { ...job, settings: { ...settings, timeBudgetS: 0 } },
    { ...hooks, onPlan: undefined },
  );
  const toBeat = own instanceof IkLinkError ? undefined : own;
  const onPlan = (plan: Plan): void => (isGain(plan, toBeat) ? hooks.onPlan?.(plan) : undefined);
  const chosen = await planWith(search, separated, { ...hooks, onPlan });
  if (!(chosen instanceof IkLinkError) && isGain(chosen, toBeat)) return chosen;
  if (!toBeat) return own;
  const warning =
    chosen instanceof IkLinkError
      ? say`The strokes keep their order, as the one that was chosen could not be planned. ${chosen}`
      : whyRapidsWon(toBeat, chosen, job);
  const kept = warning ? withWarning(toBeat, warning, job) : toBeat;
  hooks.onPlan?.(kept);
  return kept;
}

/** Less swept motion alone is no reason to give up the path's own order for a longer cycle. */
export function isGain(plan: Plan, own: Plan | undefined): boolean {
  const byTime = (one: Plan): Plan => ({ ...one, summary: { ...one.summary, motionCost: one.summary.cycleSeconds } });
  return !own || (isBetter(plan, own) && !isBetter(byTime(own), byTime(plan)));
}

/** A program may keep an order that is plainly roundabout, because its rapids need neither a retract nor a new start of the process. */
function whyRapidsWon(own: Plan, chosen: Plan, { work, run }: Job): Text | undefined {
  const [ownS, chosenS] = [own, chosen].map(({ summary }) => summary.cycleSeconds);
  if (!work.isProgram || chosenS <= ownS) return undefined;
  const restS = ({ segments }: Plan): number =>
    segments.reduce((sum, { startUpSeconds = 0 }) => sum + startUpSeconds, 0);
  const addedRestS = restS(chosen) - restS(own);
  const rests =
    addedRestS > 0
      ? ` The process is off in free travel, and the tool would rest for ${addedRestS.toFixed(1)} s more while it starts again.`
      : "";
  const remedy = work.stock
    ? " Sort the strokes in the CAM system, which keeps rapids between them."
    : say` A smaller ${option("retractM")} makes free travel quicker.`;
  const keeps = run ? "The strokes of one tool keep their order" : "The program keeps its order";
  return say`${keeps}. The best other one that was found takes ${(chosenS - ownS).toFixed(1)} s longer, as
    it needs free travel in place of the rapids.${rests}${remedy}`;
}

function withWarning(plan: Plan, text: Text, job: Job): Plan {
  const notice = withStrokesAndLines(text, job);
  return { ...plan, warnings: [...plan.warnings, notice.message], notices: [...(plan.notices ?? []), notice] };
}

function rulesOrReason({ program, path, work, settings }: Job): OrderRules | { reason: Text } {
  const rules = orderRulesOf(program, path, work, settings);
  if ("reason" in rules || !work.isProgram || program.strokes.length === 1) return rules;
  const { groups, mayReverse, mayStartMidway } = rules;
  if (groups.some(({ length }) => length > 1) || mayReverse.includes(true) || mayStartMidway.includes(true))
    return rules;
  return {
    reason:
      "no two of its strokes may change places. A stroke stays after one that it overlaps, and a layer after the one " +
      "before it. Strokes also stay together unless a rapid crosses from one to the next above the work, and no stroke " +
      "moves past a wait, a dwell between two rapids or an unknown event",
  };
}

/** Chooses an order for each round, and leaves the postures for that order to the usual search. */
class OrderSearch implements Search {
  readonly firstCount: number;
  readonly #chooser: OrderChooser;
  #round = 0;
  #inOrder?: TunedSearch;

  constructor(
    private readonly inPathOrder: readonly SearchedCourse[],
    rules: OrderRules,
    private readonly searcher: CourseSearcher,
    private readonly job: Job,
  ) {
    this.firstCount = countBreaks(inPathOrder);
    this.#chooser = new OrderChooser(inPathOrder, rules, searcher, job);
    this.#chooseOrder();
  }

  /** False where the best order that is found is the path's own. */
  get hasOtherOrder(): boolean {
    return this.#inOrder !== undefined;
  }

  choosePostures(round: number, failures: readonly Failure[]): readonly TrackedCourse[] | undefined {
    if (round !== this.#round) this.#chooseOrder();
    this.#round = round;
    const linked = this.#inOrder?.choosePostures(round, failures);
    // A course with a break is searched afresh, and may not end in the postures that were chosen with the order.
    const mayHaveStrayed = linked && failures.length === 0 && countBreaks(linked) > 0;
    return mayHaveStrayed ? withFewerChanges(linked, this.searcher, this.job) : linked;
  }

  #chooseOrder(): void {
    const order = this.#chooser.choose();
    const isAsInPath = ({ course, visits }: VisitedCourse, index: number): boolean =>
      course === this.inPathOrder[index].course && !visits.some(isReordered);
    const searched = order.every(isAsInPath) ? undefined : this.searcher.searchInOrder(order);
    if (Array.isArray(searched)) this.#inOrder = new TunedSearch(searched, this.searcher, this.job);
  }
}
