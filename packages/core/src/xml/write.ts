export interface XmlNode {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number | undefined>>;
  readonly content: string | readonly XmlNode[];
}

/** Attributes that are `undefined` are left out. */
export function element(
  name: string,
  attributes: XmlNode["attributes"] = {},
  content: XmlNode["content"] = [],
): XmlNode {
  return { name, attributes, content };
}

const ENTITIES: Record<string, string> = {
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
  '"': "&quot;",
  "\r": "&#13;",
};

function escape(text: string): string {
  // XML 1.0 cannot hold most control characters, not even as references.
  return text
    .replace(/[&<>"\r]/g, (character) => ENTITIES[character])
    .replace(/[^\t\n\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu, "\uFFFD");
}

function write({ name, attributes, content }: XmlNode, indent: string): string {
  let tag = `${indent}<${name}`;
  for (const [key, value] of Object.entries(attributes)) {
    if (value === undefined) continue;
    tag += ` ${key}="${escape(`${value}`).replace(/[\t\n]/g, (c) => `&#${c.charCodeAt(0)};`)}"`;
  }
  if (content.length === 0) return `${tag}/>\n`;
  if (typeof content === "string") return `${tag}>${escape(content)}</${name}>\n`;
  const children = content.map((child) => write(child, `${indent}  `));
  return `${tag}>\n${children.join("")}${indent}</${name}>\n`;
}

/** An indented UTF-8 document in which all text stays text. */
export function writeXml(root: XmlNode): string {
  return `<?xml version="1.0" encoding="UTF-8"?>\n${write(root, "")}`;
}
