import type { XmlNode } from "@myriad/core/xml";

/** Text that is already HTML. Every plain string is escaped on its way in. */
export class Html {
  constructor(readonly markup: string) {}
}

export type Content = Html | string | number | false | undefined | readonly Content[];

const EMPTY_ELEMENTS = new Set(["input", "meta"]);

const escape = (text: string): string =>
  text.replace(/[&<>"]/g, (sign) => `&#${sign.charCodeAt(0)};`).replaceAll("\0", "\uFFFD");

function markupOf(content: Content): string {
  if (content instanceof Html) return content.markup;
  if (typeof content === "object") return content.map(markupOf).join("");
  return content === undefined || content === false ? "" : escape(`${content}`);
}

/** Attributes that are `undefined` are left out. */
export function tag(name: string, attributes: XmlNode["attributes"], ...content: Content[]): Html {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? "" : ` ${key}="${escape(`${value}`)}"`,
  );
  const rest = EMPTY_ELEMENTS.has(name) ? "" : `${markupOf(content)}</${name}>`;
  return new Html(`<${name}${written.join("")}>${rest}`);
}

export function inline({ name, attributes, content }: XmlNode): Html {
  return tag(name, attributes, typeof content === "string" ? content : content.map(inline));
}
