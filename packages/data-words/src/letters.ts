import type { DataValue } from "./values.js";
import type { DataEvent } from "./words.js";

const PROPOSITION = /[A-Za-z_]\w*|`(?:[^`]|``)*`/g;

/** A name as `.myr` writes it: in backticks, with inner ones doubled, unless it is plain. */
export function formatName(name: string, keywords?: ReadonlySet<string>): string {
  const plain = /^[A-Za-z_]\w*$/.test(name) && name !== "_" && !keywords?.has(name);
  return plain ? name : `\`${name.replaceAll("`", "``")}\``;
}

/**
 * A position at which a set of propositions is true. It is an event named after the set, as in
 * `{p,q}`, so all that works on events works on it.
 */
export function letter(propositions: Iterable<string>, value?: DataValue): DataEvent {
  const names = [...new Set(propositions)].sort().map((name) => formatName(name));
  return { name: `{${names.join(",")}}`, values: value === undefined ? [] : [value] };
}

/** The propositions that are true at an event with this name, if `letter` made it. */
export function propositionsOf(name: string): string[] | undefined {
  if (!name.startsWith("{")) return undefined;
  const propositions = (name.match(PROPOSITION) ?? []).map((text) =>
    text.startsWith("`") ? text.slice(1, -1).replaceAll("``", "`") : text,
  );
  return letter(propositions).name === name ? propositions : undefined;
}

/** Whether an event has a name, or is a set of propositions with it. */
export function hasLabel({ name }: DataEvent, label: string): boolean {
  return name === label || (propositionsOf(name)?.includes(label) ?? false);
}
