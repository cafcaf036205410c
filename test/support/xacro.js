import { findXacroProgram } from "#dist/files/robotXacro.js";

/** Test options, for tests that expand xacro. */
export const needsXacro = { skip: !findXacroProgram() && "no xacro is on PATH or in the embedded runtime" };
