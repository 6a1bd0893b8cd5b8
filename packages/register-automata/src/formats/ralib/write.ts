import { abs, asExhaustion, clausesOf, getOrCreate, Meter, range, uniqueNamer } from "@myriad/core";
import { element, writeXml, type XmlNode } from "@myriad/core/xml";
import { type DataValue, formatValue, toRational } from "@myriad/data-words";
import {
  arityOf,
  type Comparison,
  type Guard,
  type GuardAtom,
  isTerm,
  type RegisterAutomaton,
  summarize,
  type Term,
} from "../../model/automaton.js";
import { literal, parameter } from "../../model/guards.js";
import { lower, type Lowered, refuse } from "./lower.js";
import { FRESH, type RalibStep } from "./steps.js";

/** Guards must be written in disjunctive normal form, which can be exponentially larger. */
const SECONDS_FOR_GUARDS = 2;

function decimal(value: DataValue): string {
  if (typeof value === "string")
    refuse(`its values are numbers, and ${formatValue(value)} is none`);
  const { numerator, denominator } = toRational(value);
  const places = range(4 * `${denominator}`.length).find(
    (n) => 10n ** BigInt(n) % denominator === 0n,
  );
  if (places === undefined) refuse(`${formatValue(value)} is no decimal number`);
  const size = abs(numerator);
  const digits = `${(size * 10n ** BigInt(places)) / denominator}`.padStart(places + 1, "0");
  const text = places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  return numerator < 0n ? `-${text}` : text;
}

class RalibWriter {
  private readonly meter = new Meter({ seconds: SECONDS_FOR_GUARDS });
  private readonly name = uniqueNamer([FRESH]);
  private readonly names = new Map<string, string>();
  private readonly registers: readonly string[];
  private readonly type: string;

  constructor(
    private readonly automaton: RegisterAutomaton,
    private readonly lowered: Lowered,
  ) {
    const wishes = lowered.registers.map((_, index) => automaton.registers[index] || "out");
    this.registers = wishes.map((wish) => this.name(wish.replace(/\W|^(?=\d)/g, "_")));
    this.type = summarize(automaton).domain === "order" ? "double" : "int";
  }

  write(): string {
    const { automaton, lowered, type } = this;
    const constants = lowered.constants.map((value) =>
      element("constant", { type, name: this.term(literal(value)) }, decimal(value)),
    );
    const globals = lowered.registers.map((value, index) =>
      element("variable", { type, name: this.registers[index] }, decimal(value)),
    );
    const locations = automaton.locations.map((name, location) =>
      element("location", { name, initial: location === lowered.initial ? "true" : undefined }),
    );
    const transitions = lowered.steps.flatMap((step) => this.transition(step));
    const parts = Object.entries({
      alphabet: this.alphabet(),
      constants,
      globals,
      locations,
      transitions,
    });
    const children = parts.map(([name, content]) => element(name, {}, content));
    return writeXml(element("register-automaton", {}, children));
  }

  private alphabet(): XmlNode[] {
    const { events, dialogue } = this.automaton;
    const [sent, answered] = [false, true].map(
      (output) =>
        new Set(this.lowered.steps.filter((s) => "sources" in s === output).map((s) => s.event)),
    );
    const isInput = (at: number): boolean =>
      sent.has(at) || (dialogue?.inputs.includes(at) ?? !answered.has(at));
    const isOutput = (at: number): boolean => answered.has(at) || !isInput(at);
    const param = (_: string, at: number): XmlNode =>
      element("param", { type: this.type, name: this.term(parameter(at)) });
    const symbols = events.map(({ name, parameters }) =>
      element("symbol", { name }, parameters.map(param)),
    );
    return [
      element(
        "inputs",
        {},
        symbols.filter((_, at) => isInput(at)),
      ),
      element(
        "outputs",
        {},
        symbols.filter((_, at) => isOutput(at)),
      ),
    ];
  }

  private term(term: Term): string {
    if (term.kind === "literal")
      return getOrCreate(this.names, formatValue(term.value), () => this.name("c"));
    if (term.kind !== "parameter") return this.registers[term.index];
    const wish = `p${term.index + 1}`;
    return getOrCreate(this.names, wish, () => this.name(wish));
  }

  /** A text for each way to satisfy the guard. No register that it reads is empty. */
  private alternatives(guard: Guard): string[] {
    const show = (atom: GuardAtom, ifEqual: string, ifLess: string): string => {
      const { kind, left, right } = atom as Comparison;
      return `${this.term(left)} ${kind === "equal" ? ifEqual : ifLess} ${this.term(right)}`;
    };
    return clausesOf(guard, this.meter).map(({ positive, negative }) =>
      [
        ...positive.map((a) => show(a, "==", "<")),
        ...negative.map((a) => show(a, "!=", ">=")),
      ].join(" && "),
    );
  }

  private transition(step: RalibStep): XmlNode[] {
    const { automaton } = this;
    const alternatives = this.alternatives(step.guard);
    if (alternatives.length === 0) return [];
    const assignments = step.updates
      .filter(({ value }) => value.kind !== "empty")
      .map(({ register, value }) =>
        element(
          "assign",
          { to: this.registers[register] },
          isTerm(value) ? this.term(value) : FRESH,
        ),
      );
    const values = step.sources ?? range(arityOf(automaton, step)).map(parameter);
    const attributes = {
      from: automaton.locations[step.from],
      to: automaton.locations[step.to],
      symbol: automaton.events[step.event!].name,
      params: values.map((term) => this.term(term)).join(",") || undefined,
    };
    const children = [
      element("guard", {}, alternatives.includes("") ? "" : alternatives.join(" || ")),
      element("assignments", {}, assignments),
    ].filter(({ content }) => content.length > 0);
    return [element("transition", attributes, children)];
  }
}

/**
 * Writes an automaton whose inputs and outputs alternate in RALib's XML, with the same words.
 *
 * @throws InputError with the cause, if the format cannot express the automaton.
 */
export function writeRalib(automaton: RegisterAutomaton): string {
  try {
    return new RalibWriter(automaton, lower(automaton)).write();
  } catch (error) {
    if (asExhaustion(error)) refuse("its guards are too large as alternatives of conjunctions");
    throw error;
  }
}
