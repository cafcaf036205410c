// An error as plain data, which can be written into a page or sent from a worker to it.
import { toIkLinkError } from "../base/errors.js";
import { noticeOf } from "../base/notice.js";
import type { Failure } from "./content.js";

export function plainFailureOf(thrown: unknown): Failure {
  const error = toIkLinkError(thrown);
  return { ...noticeOf(error), code: error.code, stretches: [...error.stretches] };
}
