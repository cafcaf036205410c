// The text of an error or a warning, together with the options and the places that it names.
//
// The core does not know whether its reader uses the command line, a ROS goal or the studio, and each of those has its
// own names for the options. So a message keeps the options apart from its words, and each host words them:
//
//   say`No posture holds ${waypoint(12)}. If the tool may spin, give ${option("freeRoll")}.`
import { flagOf, type OptionName } from "./flags.js";

/** An option that a message tells its reader to set or to look at. */
export interface Remedy {
  /** The option's name in the library. */
  option: OptionName;
  /** The value to give it, where the message proposes one. It has the type that the library takes. */
  value?: string | number | readonly string[] | readonly number[];
}

/** A place on the path. Each field is present where it is known. */
export interface Place {
  /** The name of the stroke. */
  stroke?: string;
  /** Counted from 0, as in the input. */
  waypoint?: number;
  /** The line of the path file, counted from 1. */
  line?: number;
}

/** An error's or a warning's text, as plain data. */
export interface Notice {
  /** The whole text, with each option written as its command-line flag. */
  readonly message: string;
  /** The same text, cut at the options, for a host that has other names for them. */
  readonly parts: readonly (string | Remedy)[];
  /** The options among the parts. */
  readonly remedies: readonly Remedy[];
  readonly places: readonly Place[];
}

/** A plain string is a text that names no option and no place. */
export type Text = string | Notice;

export function noticeOf(text: Text): Notice {
  return typeof text === "string" ? fromParts([text], []) : fromParts(text.parts, text.places);
}

export function messageOf(text: Text): string {
  return typeof text === "string" ? text : text.message;
}

/** A template tag that builds a notice. A line break in the template, with the indentation after it, is one space. */
export function say(strings: TemplateStringsArray, ...values: (Text | number)[]): Notice {
  const texts = strings.flatMap((words, index) => {
    const value = values.at(index) ?? "";
    return [words.replace(/\n\s*/g, " "), typeof value === "number" ? String(value) : value];
  });
  return joinTexts(texts, "");
}

/** Joins sentences with spaces. Those that are empty, `false` or `undefined` are left out. */
export function sentences(...texts: (Text | false | undefined)[]): Notice {
  return joinTexts(
    texts.flatMap((text) => (text && messageOf(text) !== "" ? [text] : [])),
    " ",
  );
}

export function joinTexts(texts: readonly Text[], separator: string): Notice {
  const parts = texts.flatMap((text, index) => [
    index > 0 ? separator : "",
    ...(typeof text === "string" ? [text] : text.parts),
  ]);
  return fromParts(
    parts,
    texts.flatMap((text) => (typeof text === "string" ? [] : text.places)),
  );
}

/** Names an option in a message, and the value to give it if there is one. */
export function option(name: OptionName, value?: Remedy["value"]): Notice {
  return fromParts([{ option: name, ...(value !== undefined && { value }) }], []);
}

/** The words "waypoint 12", and that place. A place inside a step is rounded to the nearest waypoint. */
export function waypoint(index: number): Notice {
  return fromParts([`waypoint ${Math.round(index)}`], [{ waypoint: Math.round(index) }]);
}

/** The same text with other places. */
export function withPlaces(text: Text, places: readonly Place[]): Notice {
  return fromParts(noticeOf(text).parts, places);
}

/** The text as a host shows it, given how that host writes an option. */
export function reworded({ parts }: Pick<Notice, "parts">, wordRemedy: (remedy: Remedy) => string): string {
  return parts.map((part) => (typeof part === "string" ? part : wordRemedy(part))).join("");
}

/** An option as it is typed in a shell, such as `--place 0.1,0,0,0,0,0`. */
function asFlag({ option: name, value }: Remedy): string {
  if (value === undefined) return flagOf(name);
  const text = String(value);
  const needsQuotes = !/^[\w.,:=+/@%-]+$/.test(text);
  return `${flagOf(name)} ${needsQuotes ? `'${text.replaceAll("'", "'\\''")}'` : text}`;
}

function fromParts(given: Notice["parts"], places: readonly Place[]): Notice {
  const parts: (string | Remedy)[] = [];
  for (const part of given) {
    const last = parts.at(-1);
    if (typeof part === "string" && typeof last === "string") parts[parts.length - 1] = last + part;
    else if (part !== "") parts.push(part);
  }
  const remedies = parts.filter((part) => typeof part !== "string");
  return { message: reworded({ parts }, asFlag), parts, remedies, places };
}
