import { getOrCreate, InputError, type Source } from "@myriad/core";
import { DtdScanner } from "./dtd-scanner.js";
import { admits, type AttributeRule, type Content, type Dtd, normalized } from "./dtd.js";
import { NAME, NAME_TOKEN } from "./names.js";

const DEEPEST_CONTENT = 100;

/** Whether a text starts as a DTD does. */
export function looksLikeDtd(text: string): boolean {
  const ignored = /\s*(?:<!--.*?-->|<\?.*?\?>)/sy;
  let at = 0;
  while (ignored.test(text)) at = ignored.lastIndex;
  // After a comment, stray text is left for the reader to complain of.
  const start = at === 0 ? text.search(/\S/) : text.indexOf("<", at);
  return /^<!(ELEMENT|ATTLIST|ENTITY|NOTATION|\[)/.test(text.slice(start, start + 10));
}

class DtdReader {
  private readonly contents = new Map<string, Content | "ANY">();
  private readonly attributes = new Map<string, Map<string, AttributeRule>>();
  /** The values of an `ENTITY` attribute, which may be declared after it. */
  private readonly unparsed: string[] = [];
  private readonly namePattern = new RegExp(NAME, "uy");
  private readonly tokenPattern = new RegExp(NAME_TOKEN, "uy");

  constructor(private readonly scanner: DtdScanner) {}

  read(): Dtd {
    const { scanner, contents } = this;
    let sections = 0;
    while (!scanner.isAtEnd) {
      if (scanner.take(/<!--.*?-->|<\?.*?\?>/sy)) continue;
      if (scanner.take(/<!--/y)) scanner.fail("this comment is never closed");
      if (sections > 0 && scanner.take(/\]\]>/y)) sections--;
      else if (scanner.take(/<!\[/y)) sections += Number(this.opensSection());
      else this.declaration();
    }
    if (sections > 0) scanner.expected("`]]>`");
    const parts = [...contents.keys()].map((name): Content => ({ kind: "element", name }));
    const anything: Content = { kind: "*", part: { kind: "choice", parts } };
    return {
      elements: [...contents].map(([name, content]) => ({
        name,
        content: content === "ANY" ? anything : content,
        attributes: [...(this.attributes.get(name)?.values() ?? [])],
      })),
    };
  }

  private name(): string {
    return this.scanner.need(this.namePattern, "a name");
  }

  /** Skips an ignored section, and says whether this is an included one. */
  private opensSection(): boolean {
    const { scanner } = this;
    const keyword = scanner.need(/INCLUDE|IGNORE/y, "`INCLUDE` or `IGNORE`");
    scanner.need(/\[/y, "`[`");
    for (let depth = Number(keyword === "IGNORE"); depth > 0;) {
      const skipped = scanner.takeHere(/.*?(?:<!\[|\]\]>)/sy);
      if (skipped === undefined) scanner.fail("this section is never closed");
      depth += skipped!.endsWith("[") ? 1 : -1;
    }
    return keyword === "INCLUDE";
  }

  private declaration(): void {
    const { scanner } = this;
    const keyword = scanner.need(
      /<!(?:ELEMENT|ATTLIST|ENTITY|NOTATION)\b/y,
      "a declaration such as `<!ELEMENT`",
    );
    if (keyword === "<!ELEMENT") this.element();
    else if (keyword === "<!ENTITY") this.entity();
    else if (keyword === "<!NOTATION") {
      this.name();
      if (!this.skipsAddress()) scanner.expected("`SYSTEM` or `PUBLIC`");
    } else {
      const rules = getOrCreate(this.attributes, this.name(), () => new Map());
      for (let name; (name = scanner.take(this.namePattern));) {
        const rule = this.attribute(name);
        // The first declaration of an attribute binds, as does that of an entity.
        if (!rules.has(name)) rules.set(name, rule);
      }
    }
    scanner.need(/>/y, "`>`");
  }

  private skipsAddress(): boolean {
    const { scanner } = this;
    const keyword = scanner.take(/SYSTEM|PUBLIC/y);
    if (keyword !== undefined) scanner.quoted();
    if (keyword === "PUBLIC") scanner.take(/"[^"]*"|'[^']*'/y);
    return keyword !== undefined;
  }

  private entity(): void {
    const { scanner } = this;
    const sign = scanner.take(/%/y) ?? "&";
    const name = this.name();
    const text = this.skipsAddress() ? undefined : scanner.resolve(scanner.quoted(), "%");
    if (text === undefined && scanner.take(/NDATA/y) && this.name()) this.unparsed.push(name);
    if (!scanner.entities.has(sign + name)) scanner.entities.set(sign + name, text);
  }

  private element(): void {
    const { scanner, contents } = this;
    const name = this.name();
    if (contents.has(name)) scanner.fail(`<${name}> is declared twice`);
    const opening = scanner.need(/EMPTY|ANY|\(/y, "`EMPTY`, `ANY` or `(`");
    if (opening === "ANY") contents.set(name, opening);
    else if (opening === "EMPTY") contents.set(name, { kind: "sequence", parts: [] });
    else contents.set(name, scanner.take(/#PCDATA/y) ? this.mixed() : this.group(1));
  }

  private mixed(): Content {
    const { scanner } = this;
    const parts: Content[] = [];
    while (scanner.take(/\|/y)) parts.push({ kind: "element", name: this.name() });
    if (parts.length > 0) scanner.need(/\)\*/y, "`|` or `)*`");
    else scanner.need(/\)\*?/y, "`|` or `)`");
    return { kind: "*", part: { kind: "choice", parts } };
  }

  private group(depth: number): Content {
    const { scanner } = this;
    if (depth > DEEPEST_CONTENT)
      scanner.fail(`a content model nests more than ${DEEPEST_CONTENT} levels deep`);
    const repeated = (part: Content): Content => {
      const kind = scanner.takeHere(/[?*+]/y) as "?" | undefined;
      return kind ? { kind, part } : part;
    };
    const parts: Content[] = [];
    const separators = new Set<string>();
    for (let next; next !== ")";) {
      const isGroup = scanner.take(/\(/y) !== undefined;
      parts.push(
        isGroup ? this.group(depth + 1) : repeated({ kind: "element", name: this.name() }),
      );
      if (scanner.take(/&/y)) scanner.fail("the SGML connector `&` is not supported");
      next = scanner.need(/[,|)]/y, "`,`, `|` or `)`");
      if (next !== ")" && separators.add(next).size > 1)
        scanner.fail("one group cannot have both `,` and `|`", "add parentheses");
    }
    return repeated({ kind: separators.has("|") ? "choice" : "sequence", parts });
  }

  private attributeType(): Pick<AttributeRule, "type" | "values"> {
    const { scanner } = this;
    const type = scanner.need(
      /(?:CDATA|IDREFS?|ID|NMTOKENS?|ENTITY|ENTITIES|NOTATION)\b|\(/y,
      "an attribute type such as `CDATA`",
    );
    if (type === "ENTITIES") scanner.fail("the attribute type `ENTITIES` is not supported");
    if (type === "ENTITY") return { type: "NMTOKEN", values: this.unparsed };
    if (type === "NOTATION") scanner.need(/\(/y, "`(`");
    else if (type !== "(") return { type: type as AttributeRule["type"] };
    const values = new Set<string>();
    do values.add(scanner.need(this.tokenPattern, "a value"));
    while (scanner.need(/[|)]/y, "`|` or `)`") === "|");
    return { type: "NMTOKEN", values: [...values] };
  }

  private attribute(name: string): AttributeRule {
    const { scanner } = this;
    const rule = { name, ...this.attributeType(), isRequired: true };
    const keyword = scanner.take(/#(?:REQUIRED|IMPLIED|FIXED)\b/y);
    if (keyword !== undefined && keyword !== "#FIXED")
      return { ...rule, isRequired: keyword === "#REQUIRED" };
    const literal = scanner.need(/"[^"]*"|'[^']*'/y, "`#REQUIRED`, `#IMPLIED` or a default value");
    const byDefault = normalized(rule.type, scanner.resolve(literal.slice(1, -1), "&"));
    if (rule.type === "ID") scanner.fail("an attribute of type `ID` cannot have a default value");
    if (rule.values !== this.unparsed && !admits(rule, byDefault))
      scanner.fail(`the default value of \`${name}\` is not of its type`);
    return keyword ? { ...rule, byDefault, values: [byDefault] } : { ...rule, byDefault };
  }
}

/**
 * Reads an external DTD subset. External entities are never loaded, and expansion is limited.
 *
 * @throws InputError, which names any feature that is not supported.
 */
export function readDtd(source: Source): Dtd {
  const dtd = new DtdReader(new DtdScanner(source)).read();
  if (dtd.elements.length > 0) return dtd;
  const end = source.text.trimEnd().length;
  throw new InputError("this DTD declares no element", { source, start: end, end });
}
