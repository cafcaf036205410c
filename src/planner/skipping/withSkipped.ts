// Tells a plan of the path that remains what it leaves out of the whole, and why.
import { joinTexts, option, say, sentences, withPlaces, type Notice } from "../../base/notice.js";
import type { Plan, SkippedStretch } from "../../plan/plan.js";
import type { Omissions, Span } from "../../plan/skipped/omissions.js";
import { amountWords, spanWords } from "../../plan/skipped/words.js";

/** The most stretches that the warning names. */
const MOST_NAMED = 5;

/** `reasons` are the stretches as they were found, the first causes first. They may overlap. */
export function withSkipped(
  plan: Plan,
  omissions: Omissions,
  reasons: readonly SkippedStretch[],
  pathLines: readonly number[] | undefined,
): Plan {
  const skipped = omissions.stretches().map((stretch) => ({ ...stretch, ...reasonFor(stretch, reasons) }));
  const listing = { ...plan, skipped, summary: { ...plan.summary, ...omissions.amount() } };
  const notices = [warningOf(listing, omissions, pathLines), ...(plan.notices ?? [])];
  // The count may be the least for what remains, but another choice of ends could lower it.
  const minimal = plan.reconfigurations === 0;
  return { ...listing, minimal, warnings: notices.map(({ message }) => message), notices };
}

/** The first cause that was found in a stretch, with the words of each kind of cause in it. */
function reasonFor(span: Span, reasons: readonly SkippedStretch[]): Pick<SkippedStretch, "cause" | "message"> {
  // A step lies half a waypoint from each of its ends.
  const endsOf = ({ firstWaypoint, lastWaypoint, between }: Span): number[] =>
    between ? [firstWaypoint + 0.5, lastWaypoint - 0.5] : [firstWaypoint, lastWaypoint];
  const [first, last] = endsOf(span);
  const gaps = reasons.map(endsOf).map(([from, to]) => Math.max(0, from - last, first - to));
  const least = gaps.reduce((a, b) => Math.min(a, b));
  const own = reasons.filter((_, index) => gaps[index] <= least + 0.5);
  const kinds = new Set(own.map(({ cause }) => cause.kind));
  const messages = [...kinds].flatMap((kind) => own.find(({ cause }) => cause.kind === kind)?.message ?? []);
  return { cause: own[0].cause, message: messages.join("; ") };
}

function warningOf(plan: Plan, { settings }: Omissions, pathLines: readonly number[] | undefined): Notice {
  const { skipped = [] } = plan;
  const named = skipped.slice(0, MOST_NAMED).map((stretch) => {
    const { stroke, firstWaypoint: waypoint } = stretch;
    const line = pathLines?.[waypoint];
    return withPlaces(spanWords(stretch), [
      { ...(stroke && { stroke }), waypoint, ...(line !== undefined && { line }) },
    ]);
  });
  const more = skipped.length > MOST_NAMED ? ` and ${skipped.length - MOST_NAMED} more` : "";
  const hasRadius =
    settings.toolRadiusM !== undefined || Object.values(settings.tools ?? {}).some((tool) => tool.toolRadiusM);
  const mayBeTooMuch = !hasRadius && skipped.some(({ cause }) => cause.kind === "dependent");
  return sentences(
    say`The plan leaves out ${amountWords(plan)}: ${joinTexts(named, ", ")}${more}.`,
    skipped.some(({ stroke }) => stroke !== undefined)
      ? "The process is off there, so the work is not complete."
      : "Only travel is lost.",
    mayBeTooMuch && say`With the tool's ${option("toolRadiusM")}, fewer strokes may count as near uncut material.`,
  );
}
