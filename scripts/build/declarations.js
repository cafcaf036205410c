// The typings of the published package.
import { join } from "node:path";
import typescript from "typescript";
import { ROOT } from "../setup/files.js";
import { SetupError } from "../setup/steps.js";

/** Writes a `.d.ts` for the entry point and all it imports. That leaves out the node, so rclnodejs may be absent. */
export function emitDeclarations() {
  const { config } = typescript.readConfigFile(join(ROOT, "tsconfig.json"), typescript.sys.readFile);
  const { options, fileNames } = typescript.parseJsonConfigFileContent(config, typescript.sys, ROOT);
  const roots = [join(ROOT, "src/index.ts"), ...fileNames.filter((name) => name.endsWith(".d.ts"))];
  const program = typescript.createProgram(roots, {
    ...options,
    noEmit: false,
    declaration: true,
    emitDeclarationOnly: true,
    rootDir: join(ROOT, "src"),
    outDir: join(ROOT, "dist"),
  });
  const { diagnostics } = program.emit();
  if (diagnostics.length > 0) {
    throw new SetupError(typescript.formatDiagnostics(diagnostics, typescript.createCompilerHost(options)));
  }
}
