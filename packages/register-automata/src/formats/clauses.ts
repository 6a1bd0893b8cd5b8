import { constantTruth, getOrCreate, type IntegerExpression, uniqueNamer } from "@myriad/core";
import { formatName, formatValue, propositionsOf } from "@myriad/data-words";
import {
  type Guard,
  isTerm,
  type RegisterAutomaton,
  type Step,
  type Term,
  type Transition,
} from "../model/automaton.js";
import { sameTerm } from "../model/guards.js";

const KEYWORDS = new Set(
  `any fresh empty true false for in on if do within initial initially final registers var inputs
  outputting literals`.split(/\s+/),
);

export const quote = (name: string): string => formatName(name, KEYWORDS);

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
export function propositionsIn(automaton: RegisterAutomaton): string[] {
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
