import {
  atomsOf,
  constantTruth,
  dotGraph,
  dotLabel,
  FALSE,
  getOrCreate,
  InputError,
  mapAtoms,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import { formatName, propositionsOf } from "@myriad/data-words";
import { formatCombination } from "@myriad/logics/mso";
import { StepPrinter } from "@myriad/register-automata/formats";
import {
  type EventType,
  type Guard,
  isTerm,
  type RegisterAutomaton,
} from "@myriad/register-automata/model";
import {
  type CellTest,
  type ClassAutomaton,
  type Condition,
  type Sum,
  type Test,
  type Transition,
} from "../model/automaton.js";
import { automataIn, isOrdered, type Language } from "../model/language.js";

/** The events of a file, or else its propositions. */
export interface Alphabet {
  readonly events: readonly EventType[];
  readonly props?: readonly string[];
}

const KEYWORDS = new Set(
  "all any back begin count counters do emit empty end false final for fresh if in initial initially jump memory on pick registers stay true var within".split(
    " ",
  ),
);
const JUMPS = ["< -1", "== -1", "== 0", "== 1", "> 1"];

const quote = (name: string): string => formatName(name, KEYWORDS);
const either = (texts: readonly string[]): string =>
  texts.length === 0 ? "false" : `(${texts.join(" | ")})`;

class Printer {
  constructor(
    private readonly automaton: ClassAutomaton,
    private readonly alphabet: Alphabet,
  ) {}

  location(location: number): string {
    return quote(this.automaton.locations[location]);
  }

  /** What follows `FROM -> TO`. */
  clauses(step: Transition): string[] {
    const { cells, counters, registers, variables } = this.automaton;
    const { on, picks = 0, cellUpdates = [], counterUpdates = [], freshParameters = [] } = step;
    const newName = uniqueNamer([
      ...registers,
      ...[...variables, ...counters].map(({ name }) => name),
    ]);
    const arity = (typeof on === "object" && on?.arity) || 0;
    const names = Array.from({ length: picks + arity }, (_, at) => newName(at < picks ? "e" : "d"));
    const printer = this.printerOf(names);
    const values = names
      .map((name, at) => (freshParameters.includes(at) ? `fresh ${name}` : name))
      .slice(picks);
    const actions = [
      ...printer.actions({ ...step, guard: TRUE }),
      ...cellUpdates.map(({ cell, of, operator, amount }) => {
        const { name, states } = cells[cell];
        return `${quote(name)}[${printer.term(of)}] ${operator} ${states ? quote(states[amount]) : amount}`;
      }),
      ...counterUpdates.map(({ counter, sum, constant }) => {
        const [name, sign] = [quote(counters[counter].name), constant < 0 ? "-" : "+"];
        if (`${sum}` === `${counter},1`) return `${name} ${sign}= ${Math.abs(constant)}`;
        return `${name} := ${this.sum(sum)} ${sign} ${Math.abs(constant)}`;
      }),
      ...(step.emit === undefined ? [] : [`emit ${quote(step.emit)}`]),
      ...(step.move === undefined ? [] : [step.move < 0 ? "back" : "stay"]),
    ];
    return [
      on !== null &&
        `on ${this.event(on)}${arity > 0 ? `(${values.join(", ")})` : this.hasNoValue(on) ? "()" : ""}`,
      picks > 0 && `pick ${names.slice(0, picks).join(", ")}`,
      constantTruth(step.guard) !== true && `if ${printer.guard(step.guard as Guard)}`,
      actions.length > 0 && `do ${actions.join(", ")}`,
    ].filter((text) => text !== false);
  }

  lines(): string[] {
    const { registers, variables, cells, counters, starts, transitions } = this.automaton;
    const printer = this.printerOf([]);
    const line = (keyword: string, items: readonly string[]): string[] =>
      items.length > 0 ? [`${keyword} ${items.join(", ")}`] : [];
    const [{ guard, updates }] = starts;
    const startOf = (register: number): string => {
      const value = updates.find((update) => update.register === register)?.value;
      return value ? ` = ${isTerm(value) ? printer.term(value) : value.kind}` : "";
    };
    const endings = new Map<string, string[]>();
    this.automaton.locations.forEach((_, location) => {
      const ending = this.endingAt(location);
      if (constantTruth(ending) === false) return;
      const text = constantTruth(ending) ? "" : ` if ${printer.guard(ending as Guard)}`;
      getOrCreate(endings, text, () => []).push(this.location(location));
    });
    return [
      ...line(
        "registers",
        registers.map((name, at) => quote(name) + startOf(at)),
      ),
      ...line(
        "var",
        variables.map(
          ({ name, type, low, high, initial }) =>
            `${quote(name)}: ${type === "bool" ? `bool = ${initial !== 0}` : `${low}..${high} = ${initial}`}`,
        ),
      ),
      ...line("counters", [
        ...cells.flatMap(({ name, states }) => (states ? [] : [`${quote(name)}[]`])),
        ...counters.map(({ name, initial }) => quote(name) + (initial > 0 ? ` = ${initial}` : "")),
      ]),
      ...cells.flatMap(({ name, states = [] }) =>
        line(`memory ${quote(name)}[]:`, states.map(quote)),
      ),
      ...line(
        "initial",
        starts.map(({ to }) => this.location(to)),
      ),
      ...line(
        "initially",
        constantTruth(guard) ? [] : [printer.guard(guard as Guard).replaceAll("'", "")],
      ),
      ...(endings.size === 0
        ? ["final"]
        : [...endings].map(([text, names]) => `final ${names.join(", ")}${text}`)),
      ...transitions.map((step) => {
        const target = step.target
          ? formatCombination(step.target, ({ location }) => this.location(location))
          : this.location(step.to);
        return [this.location(step.from), "->", target, ...this.clauses(step)].join(" ");
      }),
    ];
  }

  endingAt(location: number): Condition {
    return mapAtoms(this.automaton.accepting, (test): Condition =>
      test.kind !== "at" ? test : test.location === location ? TRUE : FALSE,
    );
  }

  private hasNoValue(on: Transition["on"] & {}): boolean {
    return (
      typeof on === "object" &&
      on.arity === 0 &&
      (on.name === undefined || this.alphabet.props !== undefined)
    );
  }

  private event(on: Transition["on"] & {}): string {
    if (typeof on === "string") return on;
    const { props } = this.alphabet;
    if (on.label) return `{${formatCombination(on.label, ({ name }) => quote(name))}}`;
    if (on.name === undefined) return "_";
    const present = props && propositionsOf(on.name);
    return present
      ? `{${props.map((one) => (present.includes(one) ? "" : "!") + quote(one)).join(" & ")}}`
      : quote(on.name);
  }

  private sum(sum: Sum): string {
    const terms = sum.map(
      ([counter, factor]) =>
        (factor === 1 ? "" : `${factor} * `) + quote(this.automaton.counters[counter].name),
    );
    return terms.join(" + ") || "0";
  }

  private printerOf(names: readonly string[]): StepPrinter {
    const cellTest = ({ cell, of, levels }: CellTest): string => {
      const { name, states } = this.automaton.cells[cell];
      const subject = `${quote(name)}[${of ? printer.term(of) : ""}]`;
      return `(${formatCombination(levels, (atom) => {
        if (atom.kind === "residue")
          return `(${atom.factor} * ${subject} + ${atom.offset}) % ${atom.modulus} < ${atom.limit}`;
        return `${subject} ${atom.kind === "equal" ? "==" : "<="} ${states ? quote(states[atom.bound]) : atom.bound}`;
      })})`;
    };
    const foreign = (atom: { readonly kind: string }): string | undefined => {
      const test = atom as Test;
      if (test.kind === "cell") return cellTest(test);
      if (test.kind === "counters") return `(${this.sum(test.sum)} >= ${test.bound})`;
      if (test.kind === "count") return `(count(${quote(test.name)}) >= ${test.bound})`;
      if (test.kind === "all") return `all (${formatCombination(test.condition, cellTest)})`;
      if (test.kind !== "jump") return undefined;
      return either(
        test.jumps.map(
          (jump) => `jump${test.index > 0 ? `(${test.index + 1})` : ""} ${JUMPS[jump + 2]}`,
        ),
      );
    };
    const printer: StepPrinter = new StepPrinter(
      this.automaton as unknown as RegisterAutomaton,
      names,
      foreign,
    );
    return printer;
  }
}

/**
 * A `.myr` file that declares the language under `name`.
 *
 * @throws InputError if it has a formula.
 */
export function writeMyr(language: Language, alphabet: Alphabet, name = "M"): string {
  const newName = uniqueNamer([name]);
  const names = new Map<ClassAutomaton, string>();
  const nameOf = (automaton: ClassAutomaton): string =>
    getOrCreate(names, automaton, () =>
      quote(language.kind === "automaton" ? name : newName(`${name}_part`)),
    );
  const spell = (whole: Language): string =>
    formatCombination(whole, (atom) => {
      if (atom.kind === "formula")
        throw new InputError("a combination with a formula cannot be written as one automaton");
      if (atom.kind === "automaton") return nameOf(atom.automaton);
      if (atom.kind === "pipe") return `pipe(${nameOf(atom.transducer)}, ${spell(atom.language)})`;
      return `${atom.kind}(${spell(atom.language)}${"index" in atom && atom.index > 0 ? `, ${atom.index + 1}` : ""})`;
    });
  const expression = spell(language);
  const events = alphabet.events.map(({ name: event, parameters }) =>
    parameters.length === 0
      ? quote(event)
      : `${quote(event)}(${parameters.map((one) => quote(one || "v")).join(", ")})`,
  );
  const declared = alphabet.props
    ? `props ${alphabet.props.map(quote).join(", ")}`
    : events.length > 0 && `events ${events.join(", ")}`;
  const blocks = [...names].map(([automaton, own]) => {
    const lines = new Printer(automaton, alphabet).lines().map((line) => `  ${line}\n`);
    return `${automaton.mode ? `${automaton.mode} ` : ""}automaton ${own} {\n${lines.join("")}}`;
  });
  const head = [isOrdered(language) && "data order", declared].filter(Boolean).join("\n");
  return `${[head, ...blocks, ...(language.kind === "automaton" ? [] : [`let ${quote(name)} = ${expression}`])].join("\n\n")}\n`;
}

/** A Graphviz drawing of the automata in a language, side by side. */
export function writeDot(language: Language, alphabet: Alphabet): string {
  const statements = [...new Set(automataIn(language))].flatMap((automaton, index) => {
    const printer = new Printer(automaton, alphabet);
    const node = (location: number): string => `n${index}_${location}`;
    return [
      ...automaton.locations.map((name, at) => {
        const shape = constantTruth(printer.endingAt(at)) === false ? "circle" : "doublecircle";
        return `${node(at)} [${dotLabel([name])}, shape=${shape}]`;
      }),
      `start${index} [shape=point]`,
      ...automaton.starts.map(({ to }) => `start${index} -> ${node(to)}`),
      ...automaton.transitions.flatMap((step, at) => {
        const label = dotLabel(printer.clauses(step));
        if (!step.target || step.target.kind === "thread")
          return [`${node(step.from)} -> ${node(step.target?.location ?? step.to)} [${label}]`];
        const fork = `fork${index}_${at}`;
        const target = formatCombination(
          step.target,
          ({ location }) => automaton.locations[location],
        );
        return [
          `${fork} [${dotLabel([target])}, shape=box]`,
          `${node(step.from)} -> ${fork} [${label}]`,
          ...atomsOf(step.target).map(({ location }) => `${fork} -> ${node(location)}`),
        ];
      }),
    ];
  });
  return dotGraph(statements);
}
