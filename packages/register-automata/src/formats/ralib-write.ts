import {
  and,
  clausesOf,
  constantTruth,
  getOrCreate,
  InputError,
  Meter,
  range,
  uniqueNamer,
} from "@myriad/core";
import { element, writeXml, type XmlNode } from "@myriad/core/xml";
import { type DataValue, distinctValues, formatValue, toRational } from "@myriad/data-words";
import {
  arityOf,
  type Comparison,
  type Guard,
  isTerm,
  type RegisterAutomaton,
  summarize,
  type Term,
  termsOf,
  type Transition,
} from "../model/automaton.js";
import { localGuard, parameter, register, sameTerm, substitute } from "../model/guards.js";
import { initialConfigurations } from "../model/semantics.js";
import { isOutputLocation } from "../model/witness.js";
import { FRESH } from "./ralib-read.js";

/** Guards must be written in disjunctive normal form, which can be exponentially larger. */
const SECONDS_FOR_GUARDS = 5;

function refuse(cause: string): never {
  throw new InputError(`the RALib format cannot express this automaton: ${cause}`);
}

function decimal(value: DataValue): string {
  if (typeof value === "string")
    refuse(`its values are numbers, and ${formatValue(value)} is none`);
  const { numerator, denominator } = toRational(value);
  const places = range(4 * `${denominator}`.length).find(
    (n) => 10n ** BigInt(n) % denominator === 0n,
  );
  if (places === undefined) refuse(`${formatValue(value)} is no decimal number`);
  const size = numerator < 0n ? -numerator : numerator;
  const digits = `${(size * 10n ** BigInt(places)) / denominator}`.padStart(places + 1, "0");
  const text = places === 0 ? digits : `${digits.slice(0, -places)}.${digits.slice(-places)}`;
  return numerator < 0n ? `-${text}` : text;
}

/** For each location, the registers whose values a later step may read. */
function liveRegisters(automaton: RegisterAutomaton): Set<number>[] {
  const live = automaton.locations.map(() => new Set<number>());
  for (let changed = true; changed;) {
    changed = false;
    for (const { from, to, guard, updates } of automaton.transitions) {
      const sources = [...live[to]].map(
        (index) => updates.find((update) => update.register === index)?.value ?? register(index),
      );
      for (const term of [...termsOf(guard), ...sources]) {
        if (term.kind !== "register" || live[from].has(term.index)) continue;
        live[from].add(term.index);
        changed = true;
      }
    }
  }
  return live;
}

class RalibWriter {
  private readonly meter = new Meter({ seconds: SECONDS_FOR_GUARDS });
  private readonly name = uniqueNamer([FRESH]);
  private readonly registers: string[];
  private readonly constants = new Map<string, { name: string; value: DataValue }>();
  private readonly parameters = new Map<number, string>();
  /** Registers added to show a value that the same step overwrites. */
  private readonly spares = new Map<number, string>();
  private readonly type: string;
  private readonly answers = new Map<number, boolean>();
  private hasFreshOutput = false;

  constructor(private readonly automaton: RegisterAutomaton) {
    const { guesses, usesHistory, domain } = summarize(automaton);
    if (guesses || usesHistory) refuse("it guesses values or needs globally fresh ones");
    if (automaton.variables.length > 0) refuse("it has finite variables");
    if (automaton.transitions.some(({ event }) => event === null)) refuse("it has a silent step");
    if (new Set(automaton.final).size < automaton.locations.length)
      refuse("a location is not final");
    this.registers = automaton.registers.map((name) => this.name(name.replace(/\W|^(?=\d)/g, "_")));
    this.type = domain === "order" ? "double" : "int";
  }

  write(): string {
    const { automaton, type } = this;
    const [start, ...otherStarts] = initialConfigurations(automaton);
    if (start === undefined || otherStarts.length > 0) refuse("it needs one initial configuration");
    this.alternate(start.location);
    const steps = automaton.transitions.map((t) => ({ ...t, guard: localGuard(automaton, t) }));
    const live = liveRegisters({ ...automaton, transitions: steps });
    this.requireFilled(live[start.location], (index) => start.registers[index] === null);
    for (const { to, updates } of steps) {
      const emptied = updates
        .filter(({ value }) => !isTerm(value))
        .map((update) => update.register);
      this.requireFilled(live[to], (index) => emptied.includes(index));
    }
    for (const value of this.freshnessConstants(steps)) this.term({ kind: "literal", value });
    const transitions = steps.flatMap((step) => this.transition(step));
    if (this.hasFreshOutput && this.spares.size > 0) {
      refuse("it has fresh outputs, and also an output that overwrites the register it shows");
    }
    const variable = (name: string, value: DataValue): XmlNode =>
      element("variable", { type, name }, decimal(value));
    const root = element("register-automaton", {}, [
      this.alphabet(),
      element(
        "constants",
        {},
        [...this.constants.values()].map(({ name, value }) =>
          element("constant", { type, name }, decimal(value)),
        ),
      ),
      element("globals", {}, [
        ...this.registers.map((name, index) => variable(name, start.registers[index] ?? 0)),
        ...[...this.spares.values()].map((name) => variable(name, 0)),
      ]),
      element(
        "locations",
        {},
        automaton.locations.map((name, location) =>
          element("location", { name, initial: location === start.location ? "true" : undefined }),
        ),
      ),
      element("transitions", {}, transitions),
    ]);
    return writeXml(root);
  }

  /** The literals that steps mention. A fresh output avoids all of them. */
  private freshnessConstants(steps: readonly Transition[]): DataValue[] {
    const terms = steps.flatMap((step) => [
      ...termsOf(step.guard),
      ...step.updates.map((u) => u.value),
    ]);
    return distinctValues(
      terms.flatMap((term) => (term.kind === "literal" ? [term.value] : [])),
      "equality",
    );
  }

  private requireFilled(live: ReadonlySet<number>, isEmpty: (register: number) => boolean): void {
    const index = [...live].find(isEmpty);
    if (index !== undefined)
      refuse(`\`${this.automaton.registers[index]}\` may be read while empty`);
  }

  private alternate(initial: number): void {
    const { automaton, answers } = this;
    answers.set(initial, false);
    for (const [location, answering] of answers) {
      for (const index of summarize(automaton).outgoing[location]) {
        const { to } = automaton.transitions[index];
        if (getOrCreate(answers, to, () => !answering) !== answering) continue;
        refuse(
          `inputs and outputs must alternate, but \`${automaton.locations[to]}\` follows both`,
        );
      }
    }
    automaton.locations.forEach((_, at) =>
      getOrCreate(answers, at, () => isOutputLocation(automaton, at)),
    );
  }

  private alphabet(): XmlNode {
    const { events, transitions, dialogue } = this.automaton;
    const usedAs = (output: boolean): number[] =>
      transitions
        .filter(({ from }) => this.answers.get(from) === output)
        .map(({ event }) => event!);
    const declared =
      dialogue?.inputs ?? range(events.length).filter((e) => !usedAs(true).includes(e));
    const inputs = new Set([...declared, ...usedAs(false)]);
    const outputs = new Set([
      ...range(events.length).filter((e) => !inputs.has(e)),
      ...usedAs(true),
    ]);
    const symbols = (list: string, chosen: ReadonlySet<number>): XmlNode =>
      element(
        list,
        {},
        events
          .filter((_, event) => chosen.has(event))
          .map(({ name, parameters }) =>
            element(
              "symbol",
              { name },
              parameters.map((_, at) =>
                element("param", { type: this.type, name: this.term(parameter(at)) }),
              ),
            ),
          ),
      );
    return element("alphabet", {}, [symbols("inputs", inputs), symbols("outputs", outputs)]);
  }

  private term(term: Term): string {
    if (term.kind === "literal") {
      const create = (): { name: string; value: DataValue } => ({
        name: this.name("c"),
        value: term.value,
      });
      return getOrCreate(this.constants, formatValue(term.value), create).name;
    }
    if (term.kind !== "parameter") return this.registers[term.index];
    return getOrCreate(this.parameters, term.index, () => this.name(`p${term.index + 1}`));
  }

  /** The guard's text, or `undefined` if it is false. No register that it reads is empty. */
  private guardText(guard: Guard): string | undefined {
    const clauses = clausesOf(guard, this.meter);
    const show = (atom: unknown, ifEqual: string, ifLess: string): string => {
      const { kind, left, right } = atom as Comparison;
      return `${this.term(left)} ${kind === "equal" ? ifEqual : ifLess} ${this.term(right)}`;
    };
    const texts = clauses.map(({ positive, negative }) =>
      [
        ...positive.map((a) => show(a, "==", "<")),
        ...negative.map((a) => show(a, "!=", ">=")),
      ].join(" && "),
    );
    if (texts.length === 0) return undefined;
    return texts.includes("") ? "" : texts.join(" || ");
  }

  private transition(step: Transition): XmlNode[] {
    const { automaton } = this;
    if (constantTruth(step.guard) === false) return [];
    const assignments = new Map<string, string>();
    const positions = range(arityOf(automaton, step));
    let { guard } = step;
    let params = positions.map((at) => this.term(parameter(at)));
    let shown = (term: Term): string => this.term(term);
    if (this.answers.get(step.from)) {
      const output = this.output(step, positions);
      guard = output.guard;
      shown = (term) => (term.kind === "parameter" ? output.texts[term.index] : this.term(term));
      params = positions.map((at) => {
        const source = output.sources[at];
        const assignedTo = (term: Term): number | undefined =>
          step.updates.find(({ value }) => isTerm(value) && sameTerm(value, term))?.register;
        const overwritten = step.updates.some((u) => sameTerm(register(u.register), source));
        if (source.kind !== "parameter" && !overwritten) return this.term(source);
        const carrier = assignedTo(source);
        if (carrier !== undefined) return this.registers[carrier];
        const spare = getOrCreate(this.spares, at, () => this.name("out"));
        assignments.set(spare, this.term(source));
        return spare;
      });
    }
    for (const { register: index, value } of step.updates) {
      if (isTerm(value)) assignments.set(this.registers[index], shown(value));
    }
    const text = this.guardText(guard);
    if (text === undefined) return [];
    const assigns = [...assignments].map(([to, source]) => element("assign", { to }, source));
    const attributes = {
      from: automaton.locations[step.from],
      to: automaton.locations[step.to],
      symbol: automaton.events[step.event!].name,
      params: params.join(",") || undefined,
    };
    const children = [element("guard", {}, text), element("assignments", {}, assigns)];
    return [
      element(
        "transition",
        attributes,
        children.filter(({ content }) => content.length > 0),
      ),
    ];
  }

  /** Finds where each value of an output comes from. A fresh one is its own source. */
  private output(
    step: Transition,
    positions: readonly number[],
  ): { guard: Guard; sources: Term[]; texts: string[] } {
    const conjuncts = new Set(step.guard.kind === "and" ? step.guard.operands : [step.guard]);
    const partner = (atom: Guard, own: Term): Term | undefined => {
      if (atom.kind !== "equal") return undefined;
      if (sameTerm(atom.left, own)) return atom.right;
      return sameTerm(atom.right, own) ? atom.left : undefined;
    };
    const sources: Term[] = [];
    const fresh: Term[] = [];
    for (const own of positions.map(parameter)) {
      const source = [...conjuncts]
        .map((atom) => partner(atom, own))
        .find(
          (term) =>
            term !== undefined && (term.kind !== "parameter" || term.index < sources.length),
        );
      if (source !== undefined) {
        sources.push(source.kind === "parameter" ? sources[source.index] : source);
        continue;
      }
      const constants = [...this.constants.values()].map(({ value }): Term => ({
        kind: "literal",
        value,
      }));
      const stores = step.updates.filter(({ value }) => isTerm(value) && sameTerm(value, own));
      const avoids = [...this.registers.map((_, at) => register(at)), ...constants, ...fresh].every(
        (other) => {
          const matches = (part: Guard): boolean =>
            part.kind === "not" && sameTerm(partner(part.operand, own) ?? own, other);
          const found = [...conjuncts].find(matches);
          return found !== undefined && conjuncts.delete(found);
        },
      );
      if (!avoids || stores.length !== 1) this.refuseOutput(step);
      fresh.push(own);
      sources.push(own);
    }
    const guard = substitute(and([...conjuncts]), (term) =>
      term.kind === "parameter" ? sources[term.index] : term,
    );
    const stored = step.updates.filter(
      ({ value }) => value.kind === "parameter" && sources[value.index].kind === "parameter",
    );
    if (termsOf(guard).some((term) => term.kind === "parameter")) this.refuseOutput(step);
    if (stored.length > fresh.length) this.refuseOutput(step);
    this.hasFreshOutput ||= fresh.length > 0;
    return {
      guard,
      sources,
      texts: sources.map((s) => (s.kind === "parameter" ? FRESH : this.term(s))),
    };
  }

  private refuseOutput({ from, to }: Transition): never {
    const { locations } = this.automaton;
    refuse(
      `a value of the output ${locations[from]} -> ${locations[to]} is neither a register, ` +
        "nor a literal, nor locally fresh and stored once",
    );
  }
}

/**
 * Writes an automaton whose inputs and outputs alternate in RALib's XML, with the same words.
 *
 * @throws InputError with the cause, if the format cannot express the automaton.
 */
export function writeRalib(automaton: RegisterAutomaton): string {
  return new RalibWriter(automaton).write();
}
