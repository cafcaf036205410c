// Outside test data, which may lie beside the checkout. Tests that need it are skipped, with the reason, without it.
import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../../../shared", import.meta.url));

export const shared = (...parts) => join(folder, ...parts);

/** The one outside file whose path ends like this. */
export function sharedFile(ending) {
  const found = readdirSync(folder, { recursive: true }).filter((name) => `/${name}`.endsWith(`/${ending}`));
  if (found.length !== 1) throw new Error(`${found.length} outside files end in ${ending}`);
  return shared(found[0]);
}

/** Test options: `test("...", needsShared, ...)`. */
export const needsShared = { skip: !existsSync(shared("paths")) && "the outside test data in ../shared is absent" };
