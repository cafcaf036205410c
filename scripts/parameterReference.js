// Writes config/iklink.yaml and the parameter table of docs/ros.md from the node's one declaration of its parameters.
import { readFileSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { format, resolveConfig } from "prettier";

/** @typedef {import("../src/ros/parameterTable.js").ParameterDeclaration} Declaration */

/** @type {import("../src/ros/parameterTable.js")} */
const { PARAMETER_SECTIONS } = await import(new URL("../dist/ros/parameterTable.js", import.meta.url).href);

const CONFIG = fileURLToPath(new URL("../config/iklink.yaml", import.meta.url));
const PAGE = fileURLToPath(new URL("../docs/ros.md", import.meta.url));
const TABLE = /(?<=<!-- Written by scripts\/parameterReference\.js -->\n)[^]*(?=<!-- End of the table -->)/;

/** A double keeps its point, or ROS would read an integer. @param {Declaration} declaration */
function defaultOf({ type, default: value }) {
  const one = (/** @type {unknown} */ item) =>
    type.startsWith("double") && Number.isInteger(item) ? `${item}.0` : JSON.stringify(item);
  return Array.isArray(value) ? `[${value.map(one).join(", ")}]` : one(value);
}

/** @param {Declaration} declaration */
function meaningOf({ meaning, range, choices, readOnly }) {
  const values = range ? `From ${range.join(" to ")}.` : choices && `One of \`${choices.join("`, `")}\`.`;
  return [meaning, values, readOnly && "Read at start only."].filter(Boolean).join(" ");
}

/** @param {[string, Declaration]} parameter */
function configEntry([name, declaration]) {
  const comment = (meaningOf(declaration).match(/\S.{0,112}(?= |$)/g) ?? []).map((line) => `    # ${line}`);
  const value = defaultOf(declaration);
  return [...comment, `    ${value === "[]" ? "# " : ""}${name}: ${value}`].join("\n");
}

function config() {
  const sections = Object.entries(PARAMETER_SECTIONS).map(
    ([title, section]) => `    # ---- ${title}\n\n${Object.entries(section).map(configEntry).join("\n")}`,
  );
  return `# Every parameter of the iklink node, at its default. Written by scripts/parameterReference.js: copy it to change it.
# ROS cannot read an empty list, so those are commented out. The planner's parameters hold for goals that give no value.
/**:
  ros__parameters:
${sections.join("\n\n")}
`;
}

/** The planner's options have a page of their own. */
function table() {
  const { Planner, ...sections } = PARAMETER_SECTIONS;
  const rows = Object.values(sections)
    .flatMap((section) => Object.entries(section))
    .map(([name, declaration]) => `| \`${name}\` | \`${defaultOf(declaration)}\` | ${meaningOf(declaration)} |`);
  const options = Object.keys(Planner).map((name) => `\`${name}\``);
  return `\n| Parameter | Default | Meaning |\n|---|---|---|\n${rows.join("\n")}

These [options of the planner](options.md) are parameters too: ${options.join(", ")}.\n\n`;
}

/** @returns {Promise<[file: string, text: string][]>} What each of the two files should hold. */
export function parameterFiles() {
  const files = [
    [CONFIG, config()],
    [PAGE, readFileSync(PAGE, "utf8").replace(TABLE, table)],
  ];
  return Promise.all(
    files.map(async ([file, text]) => [file, await format(text, { ...(await resolveConfig(file)), filepath: file })]),
  );
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  for (const [file, text] of await parameterFiles()) writeFileSync(file, text);
}
