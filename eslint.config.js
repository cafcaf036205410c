import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import globals from "globals";
import typescript from "typescript-eslint";

export default defineConfig(
  { ignores: ["dist", ".runtime", "build", "install", "log", "out"] },
  js.configs.recommended,
  typescript.configs.strict,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: "error" } },
  {
    // AssemblyScript has types of its own, which its compiler checks. It gets the rules that need none.
    files: ["src/**/*.ts"],
    ignores: ["src/**/wasm/**"],
    extends: [typescript.configs.recommendedTypeCheckedOnly],
    languageOptions: { parserOptions: { project: "tsconfig.json", tsconfigRootDir: import.meta.dirname } },
    rules: {
      "@typescript-eslint/consistent-type-imports": ["error", { disallowTypeAnnotations: false }],
      "@typescript-eslint/switch-exhaustiveness-check": ["error", { considerDefaultExhaustiveForUnions: true }],
    },
  },
  {
    // There `==` never coerces, and a class of static members is how a memory layout is named.
    files: ["src/**/wasm/**/*.ts"],
    rules: { eqeqeq: "off", "@typescript-eslint/no-extraneous-class": "off" },
  },
  { files: ["src/**/*.ts"], rules: { "@typescript-eslint/explicit-module-boundary-types": "error" } },
);
