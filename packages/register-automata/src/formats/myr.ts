import {
  constantTruth,
  type FiniteVariable,
  getOrCreate,
  InputError,
  type IntegerExpression,
  range,
  uniqueNamer,
} from "@myriad/core";
import { formatName, formatValue, propositionsOf } from "@myriad/data-words";
import {
  type Guard,
  isTerm,
  type RegisterAutomaton,
  type Step,
  summarize,
  type Term,
  termsOf,
  type Transition,
} from "../model/automaton.js";
import { sameTerm } from "../model/guards.js";

const KEYWORDS = new Set(
  `any fresh empty true false for in on if do within initial initially final registers var inputs
  outputting literals`.split(/\s+/),
);

const quote = (name: string): string => formatName(name, KEYWORDS);

/** How tightly each form binds. An operand that binds less tightly needs parentheses. */
const BINDING = {
  "|": 1,
  "&": 2,
  "==": 3,
  "!=": 3,
  "<": 3,
  "<=": 3,
  "+": 4,
  "-": 4,
  "*": 5,
  "%": 5,
};
const TIGHTEST = 6;

const group = (text: string, binding: number, needed: number): string =>
  binding < needed ? `(${text})` : text;

/** Prints the parts of one step. */
export class StepPrinter {
  constructor(
    private readonly automaton: Pick<RegisterAutomaton, "registers" | "variables">,
    private readonly parameters: readonly string[] = [],
    /** Prints the atoms that another kind of memory adds to guards. */
    private readonly foreignAtom?: (atom: { readonly kind: string }) => string | undefined,
  ) {}

  term(term: Term): string {
    if (term.kind === "literal") return formatValue(term.value);
    if (term.kind === "parameter") return quote(this.parameters[term.index]);
    return quote(this.automaton.registers[term.index]) + (term.kind === "next" ? "'" : "");
  }

  guard(guard: Guard, needed = 0): string {
    const truth = constantTruth(guard);
    if (truth !== undefined) return `${truth}`;
    const foreign = this.foreignAtom?.(guard);
    if (foreign !== undefined) return foreign;
    const comparison = (left: Term, operator: string, right: Term): string =>
      group(`${this.term(left)} ${operator} ${this.term(right)}`, BINDING["=="], needed);
    switch (guard.kind) {
      case "variables":
        return this.integer(guard.test, true, needed);
      case "equal":
      case "less":
        return comparison(guard.left, guard.kind === "equal" ? "==" : "<", guard.right);
      case "not":
        if (guard.operand.kind !== "equal") return `!${this.guard(guard.operand, TIGHTEST)}`;
        return comparison(guard.operand.left, "!=", guard.operand.right);
      default: {
        const [first, second, third] = guard.operands;
        if (guard.kind === "or" && first.kind === "less" && second?.kind === "equal" && !third) {
          const alike = sameTerm(first.left, second.left) && sameTerm(first.right, second.right);
          if (alike) return comparison(first.left, "<=", first.right);
        }
        const operator = guard.kind === "and" ? "&" : "|";
        const parts = guard.operands.map((part) => this.guard(part, BINDING[operator]));
        return group(parts.join(` ${operator} `), BINDING[operator], needed);
      }
    }
  }

  actions({ updates, variableUpdates = [] }: Step): string[] {
    const { registers, variables } = this.automaton;
    return [
      ...updates.map(
        ({ register, value }) =>
          `${quote(registers[register])} := ${isTerm(value) ? this.term(value) : value.kind}`,
      ),
      ...variableUpdates.map(({ variable, value }) => {
        const { name, type } = variables[variable];
        return `${quote(name)} := ${this.integer(value, type === "bool", 0)}`;
      }),
    ];
  }

  private isBoolean(expression: IntegerExpression): boolean {
    if (typeof expression === "number") return false;
    if ("variable" in expression)
      return this.automaton.variables[expression.variable].type === "bool";
    return BINDING[expression.operator] <= BINDING["=="];
  }

  private integer(expression: IntegerExpression, boolean: boolean, needed: number): string {
    if (typeof expression === "number") return `${boolean ? expression !== 0 : expression}`;
    if ("variable" in expression) return quote(this.automaton.variables[expression.variable].name);
    const { operator, left, right } = expression;
    const binding = BINDING[operator];
    const ofBooleans = binding < BINDING["=="] || this.isBoolean(left) || this.isBoolean(right);
    if (ofBooleans && binding === BINDING["=="]) {
      const [one, other] = [left, right].map((side) => this.integer(side, true, TIGHTEST));
      if (operator === "==" && right === 0) return `!${one}`;
      if (operator === "==" || operator === "!=")
        return group(`${one} ${operator} ${other}`, binding, needed);
      // Range checks of a Boolean value are the only ones to order it, and always pass.
      return "true";
    }
    const one = this.integer(left, ofBooleans, binding + Number(binding === BINDING["=="]));
    return group(
      `${one} ${operator} ${this.integer(right, ofBooleans, binding + 1)}`,
      binding,
      needed,
    );
  }
}

const propositionLists = new WeakMap<RegisterAutomaton, string[]>();

/** The propositions of an automaton that has an event for each set of them, and else none. */
function propositionsIn(automaton: RegisterAutomaton): string[] {
  return getOrCreate(propositionLists, automaton, () => {
    const sets = automaton.events.map(({ name }) => propositionsOf(name));
    return sets.includes(undefined) ? [] : [...new Set(sets.flatMap((set) => set!))];
  });
}

function eventPattern(automaton: RegisterAutomaton, name: string): string {
  const all = propositionsIn(automaton);
  if (all.length === 0) return quote(name);
  const present = propositionsOf(name)!;
  return `{${all.map((one) => (present.includes(one) ? "" : "!") + quote(one)).join(" & ")}}`;
}

/** What follows `FROM -> TO` in `.myr`: the event, the guard and the actions, as far as present. */
export function transitionClauses(automaton: RegisterAutomaton, transition: Transition): string[] {
  const { event, guard, freshParameters = [] } = transition;
  const type = event === null ? undefined : automaton.events[event];
  const name = uniqueNamer([...automaton.registers, ...automaton.variables.map((v) => v.name)]);
  const parameters =
    type?.parameters.map((wish) => name(wish === "_" || wish === "" ? "v" : wish)) ?? [];
  const printer = new StepPrinter(automaton, parameters);
  const patterns = parameters.map(
    (p, at) => (freshParameters.includes(at) ? "fresh " : "") + quote(p),
  );
  const actions = printer.actions(transition);
  return [
    type &&
      `on ${eventPattern(automaton, type.name)}${patterns.length > 0 ? `(${patterns.join(", ")})` : ""}`,
    constantTruth(guard) === true ? undefined : `if ${printer.guard(guard)}`,
    actions.length > 0 ? `do ${actions.join(", ")}` : undefined,
  ].filter((clause) => clause !== undefined);
}

/** A transition in `.myr` syntax. */
export function describeTransition(automaton: RegisterAutomaton, index: number): string {
  const transition = automaton.transitions[index];
  const [from, to] = [transition.from, transition.to].map((at) => quote(automaton.locations[at]));
  return [`${from} -> ${to}`, ...transitionClauses(automaton, transition)].join(" ");
}

export function startClauses(automaton: RegisterAutomaton, start: Step): string[] {
  return transitionClauses(automaton, { ...start, from: start.to, event: null });
}

function declareVariable({ name, type, low, high, initial }: FiniteVariable): string {
  return `${quote(name)}: ${type === "bool" ? `bool = ${initial !== 0}` : `${low}..${high} = ${initial}`}`;
}

/** Literals that no step mentions matter to fresh values alone. */
function unmentionedLiterals(automaton: RegisterAutomaton): string[] {
  if (!summarize(automaton).usesHistory) return [];
  const terms = [...automaton.starts, ...automaton.transitions].flatMap(({ guard, updates }) => [
    ...termsOf(guard),
    ...updates.map(({ value }) => value),
  ]);
  const mentioned = new Set(
    terms.map((term) => term.kind === "literal" && formatValue(term.value)),
  );
  return summarize(automaton)
    .literals.map(formatValue)
    .filter((text) => !mentioned.has(text));
}

/** The `registers`, `initial` and `initially` lines. */
function startLines(automaton: RegisterAutomaton): {
  registers: string[];
  lines: string[];
  addsLocation: boolean;
} {
  const { starts, registers, locations } = automaton;
  const [first] = starts;
  const clausesOf = (start: Step): string => startClauses(automaton, start).join(" ");
  const declarable = ({ updates, variableUpdates = [] }: Step): boolean =>
    variableUpdates.length === 0 &&
    updates.every(({ value }) => /literal|any|fresh/.test(value.kind));
  const shared =
    first !== undefined &&
    declarable(first) &&
    termsOf(first.guard).every((term) => term.kind !== "register") &&
    starts.every((start) => clausesOf(start) === clausesOf(first));
  if (!shared) {
    // One line cannot give each start its own values, so the starts become silent steps.
    const origin = quote(uniqueNamer(locations)("start"));
    const steps = starts.map((s) =>
      `${origin} -> ${quote(locations[s.to])} ${clausesOf(s)}`.trim(),
    );
    return {
      registers: registers.map(quote),
      lines: [`initial ${origin}`, ...steps],
      addsLocation: true,
    };
  }
  const printer = new StepPrinter(automaton);
  const declared = registers.map((name, index) => {
    const value = first.updates.find((update) => update.register === index)?.value;
    return value
      ? `${quote(name)} = ${isTerm(value) ? printer.term(value) : value.kind}`
      : quote(name);
  });
  const lines = [`initial ${starts.map(({ to }) => quote(locations[to])).join(", ")}`];
  if (constantTruth(first.guard) !== true) lines.push(`initially ${printer.guard(first.guard)}`);
  return { registers: declared, lines, addsLocation: false };
}

/** A `.myr` file that declares the automaton under `name`, with the same words. */
export function writeMyr(automaton: RegisterAutomaton, name = "M"): string {
  const { events, locations, variables, dialogue } = automaton;
  const propositions = propositionsIn(automaton);
  const names = propositions.length > 0 ? [] : events.map((type) => type.name);
  const clash = names.find((event, at) => names.indexOf(event) !== at);
  if (clash !== undefined) {
    throw new InputError(
      `.myr cannot express two events \`${clash}\` with different numbers of values`,
    );
  }
  const line = (keyword: string, items: readonly string[]): string[] =>
    items.length === 0 ? [] : [`${keyword} ${items.join(", ")}`];
  const named = (indices: readonly number[]): string[] => indices.map((at) => quote(locations[at]));
  const { registers, lines, addsLocation } = startLines(automaton);
  const used = new Set([...automaton.starts, ...automaton.transitions].map(({ to }) => to));
  for (const { from } of automaton.transitions) used.add(from);
  const { final } = automaton;
  // A location without steps is declared by the `final` line alone.
  const everyFinal =
    new Set(final).size === locations.length && used.size === locations.length && !addsLocation;
  const body = [
    ...line("registers", registers),
    ...line("var", variables.map(declareVariable)),
    ...line("literals", unmentionedLiterals(automaton)),
    ...(dialogue
      ? [`inputs ${dialogue.inputs.map((at) => quote(names[at])).join(", ")}`.trim()]
      : []),
    ...line("outputting", named(dialogue?.outputLocations.filter((at) => used.has(at)) ?? [])),
    ...lines,
    ...(everyFinal ? [] : [`final ${named(final).join(", ")}`.trim()]),
    ...range(automaton.transitions.length).map((index) => describeTransition(automaton, index)),
  ];
  const declarations = events.map(({ name, parameters }) =>
    parameters.length === 0
      ? quote(name)
      : `${quote(name)}(${parameters.map((p) => quote(p || "v")).join(", ")})`,
  );
  return [
    ...(summarize(automaton).domain === "order" ? ["data order"] : []),
    ...(propositions.length > 0
      ? line("props", propositions.map(quote))
      : line("events", declarations)),
    "",
    `automaton ${quote(name)} {`,
    ...body.map((text) => `  ${text}`),
    "}\n",
  ].join("\n");
}
