import { InputError, type Source, uniqueNamer } from "@myriad/core";
import { add, countAt, merge, plus } from "../analysis/vectors.js";
import { type Count, entriesOf, type Net, type Rule, type Vector, vectorOf } from "../model/net.js";
import { characterTable, insert, Scanner } from "./scanner.js";

const KEYWORDS = [
  "PLACE",
  "SAFE",
  "MARKING",
  "TRANSITION",
  "CONSUME",
  "PRODUCE",
  "STRONG",
  "WEAK",
  "FAIR",
];

/** An unclosed comment is left for the reader to stumble on. */
function skipComment(text: string, at: number): number {
  const closer = text[at] === "{" ? "}" : text.startsWith("/*", at) ? "*/" : undefined;
  const end = closer === undefined ? -1 : text.indexOf(closer, at + closer.length);
  return end < 0 ? at : end + closer!.length;
}

function readTokens(scanner: Scanner, keyword: string): Vector {
  scanner.expectWord(keyword);
  const vector: Count[] = [];
  if (scanner.accept(";")) return vector;
  do insert(vector, scanner.place(), scanner.accept(":") ? scanner.count() : 1, plus);
  while (scanner.accept(","));
  scanner.expect(";");
  return vector;
}

/** Reads a net of the tool LoLA 2. Capacity hints and fairness words are skipped. */
export function readLola(source: Source): Net {
  const scanner = new Scanner(source, {
    isNamePart: characterTable(/[^\0-\x20,;:(){}]/),
    skipComment,
  });
  scanner.expectWord("PLACE");
  while (!scanner.atWord("MARKING")) {
    if (scanner.acceptWord("SAFE")) {
      if (scanner.atDigit) scanner.count();
      scanner.expect(":");
    }
    if (scanner.accept(";")) continue;
    do scanner.declare();
    while (scanner.accept(","));
    scanner.expect(";");
  }
  const initial = readTokens(scanner, "MARKING");
  const rules: Rule[] = [];
  while (!scanner.atEnd) {
    scanner.expectWord("TRANSITION");
    const name = scanner.name();
    if (scanner.acceptWord("STRONG") || scanner.acceptWord("WEAK")) scanner.expectWord("FAIR");
    const needs = readTokens(scanner, "CONSUME");
    rules.push({
      name,
      needs,
      delta: merge(readTokens(scanner, "PRODUCE"), needs, (made, used) => plus(made, -used)),
    });
  }
  const places = scanner.names.map((name, place) => {
    const count = countAt(initial, place);
    return { name, least: count, most: count };
  });
  return { places, rules };
}

function refuse(cause: string): never {
  throw new InputError(`the LoLA format cannot express this net: ${cause}`);
}

/** @throws InputError unless the net is plain and has one initial marking. */
export function writeLola({ places, rules }: Net): string {
  const odd = places.find(({ least, most, fault }) => least !== most || fault !== undefined);
  if (odd !== undefined)
    refuse(`\`${odd.name}\` ${odd.fault ? `is ${odd.fault}` : "has several initial values"}`);
  const guarded = rules.find(
    ({ guard, assignments }) => guard !== undefined || assignments?.length,
  );
  if (guarded !== undefined) refuse(`\`${guarded.name}\` has a guard, a reset or a transfer`);
  const plainNames = (items: readonly { name: string }[]): string[] =>
    items
      .map(({ name }) => name.replace(/[\p{Cc}\s,;:(){}\uFFFD]|^\/|^$/gu, "_"))
      .map(uniqueNamer(KEYWORDS));
  const [names, ruleNames] = [plainNames(places), plainNames(rules)];
  const list = (keyword: string, vector: Vector): string =>
    `${keyword} ${entriesOf(vector)
      .map(([place, count]) => `${names[place]}: ${count}`)
      .join(", ")};`;
  const transitions = rules.map(
    ({ needs, delta }, at) =>
      `TRANSITION ${ruleNames[at]}\n  ${list("CONSUME", needs)}\n  ${list("PRODUCE", add(needs, delta))}`,
  );
  const initial = vectorOf(places.map(({ least }, place) => [place, least]));
  return `${[`PLACE ${names.join(", ")};`, list("MARKING", initial), ...transitions].join("\n\n")}\n`;
}
