import { isForest } from "./forests.js";

/** The elements of an XML document in document order, without its text. The first is the root. */
export interface XmlTree {
  readonly names: readonly string[];
  readonly attributes: readonly Readonly<Record<string, string>>[];
  /** The index of each element's parent, or -1 for the root. */
  readonly parents: readonly number[];
}

/** Safe also for a name such as `constructor`. */
export function attributeOf(
  { attributes }: XmlTree,
  element: number,
  name: string,
): string | undefined {
  return Object.hasOwn(attributes[element], name) ? attributes[element][name] : undefined;
}

/** Whether untrusted data is a document. */
export function isXmlTree(document: unknown): document is XmlTree {
  const { names, attributes, parents } = (document ?? {}) as Partial<XmlTree>;
  const isRecord = (record: unknown): boolean =>
    typeof record === "object" &&
    record !== null &&
    Object.values(record).every((value) => typeof value === "string");
  return (
    Array.isArray(names) &&
    isForest({ nodes: names.map((name) => ({ name, values: [] })), parents }) &&
    parents!.lastIndexOf(-1) === 0 &&
    Array.isArray(attributes) &&
    attributes.length === names.length &&
    attributes.every(isRecord)
  );
}
