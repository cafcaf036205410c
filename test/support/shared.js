// Outside test data, which may lie beside the checkout. Tests that need it are skipped, with the reason, without it.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const folder = fileURLToPath(new URL("../../../shared", import.meta.url));

export const shared = (...parts) => join(folder, ...parts);

/** Test options: `test("...", needsShared, ...)`. */
export const needsShared = { skip: !existsSync(shared("paths")) && "the outside test data in ../shared is absent" };
