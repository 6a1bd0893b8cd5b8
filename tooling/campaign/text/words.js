// Words, lassos and forests of the oracles as `.myr` text, and witnesses back.

/** Marks a data value, so that a restatement can rename it. */
export const datum = (value) => (typeof value === "string" ? `"${value}"` : `‹${value}›`);

export const withValues = (text, rename = (value) => value) =>
  text.replace(/‹(.*?)›/g, (_, value) => rename(Number(value)));

const eventText = ({ name, values }, spell) =>
  values.length === 0 ? name : `${name}(${values.map((value) => spell(value)).join(", ")})`;

export function wordText(word, spell = datum) {
  const list = (events) => events.map((event) => eventText(event, spell)).join(" ");
  return word.loop ? `${list(word.prefix)} loop ${list(word.loop)}` : list(word) || "()";
}

export function forestText({ nodes, parents }, parent = -1) {
  const tree = (node, at) =>
    eventText(node, String) +
    (parents.includes(at) ? `[${forestText({ nodes, parents }, at)}]` : "");
  return nodes.flatMap((node, at) => (parents[at] === parent ? tree(node, at) : [])).join(" ");
}

const LONGEST = 24;

/** The word of a witness, or `undefined` if it is too long for an oracle. */
export function parseWord(text) {
  const strings = [];
  const valueOf = (token) => {
    const [top, bottom = 1] = token.split("/").map(Number);
    if (!Number.isNaN(top)) return top / bottom;
    if (!strings.includes(token)) strings.push(token);
    return 1000 + strings.indexOf(token);
  };
  const tokens = /\(\)|\^(\d+)|[[\]]|(\{[^}]*\}|\w+)(?:\(([^)]*)\))?/g;
  const groups = [[]];
  let prefix;
  for (const [token, times, name, values] of text.matchAll(tokens)) {
    const items = groups.at(-1);
    if (token === "[") groups.push([]);
    else if (token === "]") groups.at(-2).push(groups.pop().flat());
    else if (token === "loop") prefix = items.splice(0).flat();
    else if (times > LONGEST) return undefined;
    else if (times) items.push(Array(Number(times)).fill(items.pop()).flat());
    else if (name)
      items.push([
        { name: name.replaceAll(" ", ""), values: values?.split(/, */).map(valueOf) ?? [] },
      ]);
  }
  const events = groups[0].flat();
  if (events.length + (prefix?.length ?? 0) > LONGEST) return undefined;
  return prefix ? { prefix, loop: events } : events;
}
