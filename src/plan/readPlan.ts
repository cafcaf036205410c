// Reads a stored plan. It makes sure that the file is whole and has a plan's fields, but does not judge the motion.
import { IkLinkError } from "../base/errors.js";
import { decodeText, quote } from "../base/text.js";
import { findSyntaxFault } from "./jsonSyntax.js";
import { PLAN_FORMAT } from "./plan.js";
import { isObject, mismatchOfPlan, type Mismatch } from "./planShape.js";
import type { StoredPlan } from "./storedPlan.js";

/** The file is parsed as one string, and a string in Node holds little more than this. */
export const MAX_PLAN_BYTES = 500 * 2 ** 20;

const REMEDY = "Use the file as iklink wrote it, or plan again.";

/**
 * A plan from the bytes or the text of its file, or from what `JSON.parse` made of those. Throws `INVALID_PLAN` or
 * `TOO_LARGE`. `fileName` is used only in messages.
 */
export function readPlan(content: unknown, fileName?: string): StoredPlan {
  const subject = fileName === undefined ? "The plan" : `The plan file ${quote(fileName)}`;
  const data = typeof content === "string" || content instanceof Uint8Array ? parse(content, subject) : content;

  const format = isObject(data) ? data.format : undefined;
  if (typeof format !== "string" || !format.startsWith("iklink-plan/")) {
    throw invalid(`${subject} lacks "format": "${PLAN_FORMAT}". Give the JSON that iklink writes for a plan.`);
  }
  if (format !== PLAN_FORMAT) {
    throw invalid(`${subject} has the format ${quote(format)}, but only "${PLAN_FORMAT}" is known. Update iklink.`);
  }
  const mismatch = mismatchOfPlan(data);
  if (mismatch) throw invalid(`${subject} is malformed: ${describeMismatch(mismatch)}. ${REMEDY}`);
  return data as StoredPlan;
}

const invalid = (message: string): IkLinkError => new IkLinkError("INVALID_PLAN", message);

function parse(content: string | Uint8Array, subject: string): unknown {
  if (content.length > MAX_PLAN_BYTES) {
    throw new IkLinkError(
      "TOO_LARGE",
      `${subject} is past the limit of ${MAX_PLAN_BYTES / 2 ** 20} MB. Plan the job in several parts.`,
    );
  }
  const text = decodeText(content);
  if (text.trim() === "") throw invalid(`${subject} is empty. Copy it again, or plan again.`);
  try {
    return JSON.parse(text);
  } catch {
    const { offset, isCutOff } = findSyntaxFault(text);
    const place = lineAndColumn(text, offset);
    if (isCutOff) throw invalid(`${subject} is cut off at ${place}. Copy it again, or plan again.`);
    throw invalid(`${subject} is not JSON: at ${place}, it has ${quote(text.slice(offset, offset + 20))}. ${REMEDY}`);
  }
}

function lineAndColumn(text: string, offset: number): string {
  let [line, lineStart] = [1, 0];
  for (let end = text.indexOf("\n"); end >= 0 && end < offset; end = text.indexOf("\n", end + 1)) {
    [line, lineStart] = [line + 1, end + 1];
  }
  return `line ${line}, column ${offset - lineStart + 1}`;
}

/** Such as: "segments[0].trajectory.times[3]" must be a finite number, but is null. */
function describeMismatch({ keys, expected, found }: Mismatch): string {
  const steps = keys.map((key, index) => (typeof key === "number" ? `[${key}]` : index > 0 ? `.${key}` : key));
  const field = quote(steps.join(""));
  return found === undefined ? `${field} is missing` : `${field} must be ${expected}, but is ${describeValue(found)}`;
}

function describeValue(value: unknown): string {
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (isObject(value)) return "an object";
  return typeof value === "string" ? quote(value) : String(value);
}
