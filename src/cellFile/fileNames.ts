// The names of all the files that a cell's inputs refer to.
import { flagOf } from "../base/flags.js";
import { quote } from "../base/text.js";
import { CELL_KEYS, type Inputs } from "./keys.js";

/** A file, and what names it: a flag such as `--scene`, or an entry of the cell file such as `tool 3`. */
export interface NamedFile {
  file: string;
  owner: string;
}

const FILE_KEYS = CELL_KEYS.filter(({ type }) => type.kind === "file").map(({ key }) => key);

function mapValues<Value>(record: Record<string, Value>, change: (value: Value, name: string) => Value) {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

/** A copy of the inputs with `rename` applied to the name of each file. The folders of packages are left as they are. */
export function withFilesRenamed<Given extends Inputs>(inputs: Given, rename: (named: NamedFile) => string): Given {
  const renamed = { ...inputs };
  const files = renamed as Inputs as Record<string, string | string[] | undefined>;
  for (const key of FILE_KEYS) {
    const [value, renameOne] = [files[key], (file: string) => rename({ file, owner: flagOf(key) })];
    if (value !== undefined) files[key] = typeof value === "string" ? renameOne(value) : value.map(renameOne);
  }
  renamed.toolFiles &&= mapValues(renamed.toolFiles, (file, number) => rename({ file, owner: `tool ${number}` }));
  renamed.objects &&= mapValues(renamed.objects, (entry, name) => {
    const { meshFile: file } = entry;
    return file === undefined ? entry : { ...entry, meshFile: rename({ file, owner: `the object ${quote(name)}` }) };
  });
  return renamed;
}

export function filesOf(inputs: Inputs): NamedFile[] {
  const files: NamedFile[] = [];
  withFilesRenamed(inputs, (named) => {
    files.push(named);
    return named.file;
  });
  return files;
}
