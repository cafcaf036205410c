// The `iklink` command inside an ament prefix.
import { dirname, join, relative } from "node:path";
import { shellWord, writeFile } from "./files.js";

/**
 * Writes it where `ros2 run` looks, and where `PATH` does.
 * @param {string} prefix
 * @param {string} project The folder that holds `dist` and `node_modules`.
 */
export function writeLaunchers(prefix, project) {
  for (const file of ["lib/iklink/iklink", "bin/iklink"].map((name) => join(prefix, name))) {
    const main = shellWord(relative(dirname(file), join(project, "dist/cli/main.js")));
    writeFile(file, `#!/bin/sh\nexec node "$(dirname "$(readlink -f "$0")")"/${main} "$@"\n`);
  }
}
