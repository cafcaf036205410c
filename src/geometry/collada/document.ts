// The elements of a COLLADA file, with their text.
import { SaxesParser } from "saxes";

const MAX_DEPTH = 200;

/**
 * Exporters write names and comments that strict XML forbids, and assimp reads them. So only the errors that break the
 * tree of elements are refused.
 */
const BROKEN_TREE = /unclosed tag|close tag|closing tag|unexpected end|root element/;

export interface Element {
  tag: string;
  attributes: Record<string, string | undefined>;
  children: Element[];
  text: string;
}

/** The elements that lie at a path of tags below `parent`, in the file's order. */
export function below(parent: Element, ...path: string[]): Element[] {
  return path.reduce(
    (found, tag) => found.flatMap(({ children }) => children.filter((child) => child.tag === tag)),
    [parent],
  );
}

/** Elements by the reference that names them, `#id`. Of several with one id, the last holds. */
export function byReference(elements: readonly Element[]): Map<string | undefined, Element> {
  return new Map(elements.map((element) => [`#${element.attributes.id}`, element]));
}

export function parseCollada(text: string): Element {
  const open: Element[] = [{ tag: "", attributes: {}, children: [], text: "" }];
  const parser = new SaxesParser();
  parser.on("opentag", ({ name, attributes }) => {
    if (open.length > MAX_DEPTH) throw new Error(`its elements nest over ${MAX_DEPTH} deep`);
    const element = { tag: name, attributes, children: [], text: "" };
    open[open.length - 1].children.push(element);
    open.push(element);
  });
  const addText = (content: string) => void (open[open.length - 1].text += content);
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("closetag", () => open.pop());
  parser.on("error", ({ message }) => {
    if (BROKEN_TREE.test(message)) throw new Error(`it is not well-formed XML, at ${message}`);
  });
  parser.write(text.replace(/&(?!#?\w{1,10};)/g, "&amp;")).close();
  const [root, ...others] = open[0].children;
  if (root.tag !== "COLLADA" || others.length > 0) throw new Error("it is not one COLLADA document");
  return root;
}
