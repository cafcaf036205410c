// Makes the stack trace of an internal error readable for a bug report.
import { readFileSync } from "node:fs";
import { SourceMap, type SourceMapPayload } from "node:module";

/** A line of a stack trace that points into the command's bundle. It captures the line and the column. */
const PLACE_IN_BUNDLE = /at (?:.* \(|async )?bundle\/command\.js:(\d+):(\d+)\)?/g;

/**
 * The build shortens the names in the command's bundle, so that it loads sooner. This gives the error's stack trace with
 * each place in the bundle replaced by its place in `src`. If the bundle's source map cannot be read, the trace is unchanged.
 */
export function stackTraceOf(error: Error): string {
  const stack = error.stack ?? String(error);
  const mapFile = new URL("../bundle/command.js.map", import.meta.url);
  let map: SourceMap | undefined;
  try {
    return stack.replace(PLACE_IN_BUNDLE, (whole, line: string, column: string) => {
      map ??= new SourceMap(JSON.parse(readFileSync(mapFile, "utf8")) as SourceMapPayload);
      const entry = map.findEntry(Number(line) - 1, Number(column) - 1);
      if (!("originalSource" in entry)) return whole;
      return `at ${entry.originalSource.replace(/^(\.\.\/)+/, "")}:${entry.originalLine + 1}`;
    });
  } catch {
    return stack;
  }
}
