import { InputError, type Meter, type Source, type Span, unknownName } from "@myriad/core";
import {
  type DataValue,
  type Domain,
  type Forest,
  formatValue,
  type Lasso,
  type Nesting,
  type Thread,
  type Word,
} from "@myriad/data-words";
import type { Predicate } from "@myriad/logics/mso";
import type { Path } from "@myriad/logics/pdl";
import { isInDomain, type ValueDomain } from "@myriad/tree-automata/model";
import type { Area } from "../area.js";
import type {
  Behaviours,
  EventDeclaration,
  PosedProblem,
  Question,
  Task,
  Value,
} from "../problem.js";
import { ARITHMETIC, type Expression, textOf } from "../syntax/expressions.js";
import { combine, treeSize } from "./connectives.js";
import { Expansion, Scope } from "./scope.js";

/** What a name or an expression stands for. */
export type Entity =
  | { readonly kind: "behaviours"; readonly behaviours: Behaviours }
  | { readonly kind: "word"; readonly word: Word | Lasso; readonly tapes?: readonly string[] }
  | { readonly kind: "tree"; readonly tree: Forest }
  | { readonly kind: "predicate"; readonly predicate: Predicate }
  | { readonly kind: "path"; readonly path: Path }
  | { readonly kind: "constant"; readonly value: DataValue }
  | {
      readonly kind: "measure";
      readonly problem: PosedProblem;
      /** Turns the problem's value into a number, its digits or "unbounded". Absent for a list. */
      readonly count?: (value: Value) => number | string;
    };

export interface NamedTask {
  readonly name: string;
  /** The claim or expression as it was written. */
  readonly text: string;
  readonly shows: boolean;
  readonly task: Task;
}

/** What a file may ask of its surroundings. */
export interface Host {
  readonly areas: readonly Area[];
  /** Values from outside that replace those of `const` statements. */
  readonly overrides: ReadonlyMap<string, string>;
  import(path: string, name: string, span: Span): Behaviours;
  /** Hands the text of an imported file to `parse`. A fault without a line is reported at `span`. */
  read<Result>(path: string, span: Span, parse: (source: Source) => Result): Result;
}

const ARTICLES = {
  behaviours: "an automaton",
  word: "a word",
  tree: "a tree",
  predicate: "a predicate",
  path: "a path",
  constant: "a constant",
  measure: "a measure",
};

/** All that one file has declared so far. */
export class Context {
  readonly events: EventDeclaration[] = [];
  /** A file has these or events, never both. */
  readonly props = new Set<string>();
  readonly signature = { nestings: [] as Nesting[], threads: [] as Thread[] };
  readonly entities = new Map<string, Entity>();
  readonly constants = new Map<string, DataValue>();
  readonly tasks = new Map<string, NamedTask>();
  /** The names that `automaton` and `import` gave, as opposed to `let`. */
  readonly models: string[] = [];
  readonly scope = new Scope(this.constants, new Expansion());
  /** What follows `data`. */
  data: string | undefined;
  /** The values, for the models that have arithmetic. */
  values: ValueDomain = { kind: "equality" };
  /** The values, for the models that can only compare them. */
  domain: Domain | undefined;
  private readonly eventsByName = new Map<string, number[]>();

  constructor(readonly host: Host) {}

  define(name: string, entity: Entity, span?: Span): void {
    if (this.entities.has(name)) throw new InputError(`\`${name}\` is already defined`, span);
    this.entities.set(name, entity);
    if (entity.kind === "constant") this.constants.set(name, entity.value);
  }

  defineModel(name: string, behaviours: Behaviours, span?: Span): void {
    this.define(name, { kind: "behaviours", behaviours }, span);
    this.models.push(name);
  }

  /** The indices of the events with a name. Only an imported model can have several. */
  eventsNamed(name: string): readonly number[] {
    return this.eventsByName.get(name) ?? [];
  }

  addEvent(event: EventDeclaration): void {
    const namesakes = this.eventsNamed(event.name);
    if (namesakes.some((at) => this.events[at].parameters.length === event.parameters.length))
      return;
    this.eventsByName.set(event.name, [...namesakes, this.events.push(event) - 1]);
  }

  /** The indices of the events with a name and, if given, a number of values. Never empty. */
  findEvents(name: string, arity: number | undefined, span: Span): readonly number[] {
    const named = this.eventsNamed(name);
    if (named.length === 0) throw unknownName("event", name, this.eventsByName.keys(), span);
    const fitting = named.filter(
      (at) => arity === undefined || this.events[at].parameters.length === arity,
    );
    if (fitting.length > 0) return fitting;
    const { parameters } = this.events[named[0]];
    const declared = parameters.length === 0 ? name : `${name}(${parameters.join(", ")})`;
    const message = `event \`${name}\` carries ${parameters.length} value(s), not ${arity}`;
    throw new InputError(message, span, `it is declared as ${declared}`);
  }

  /** A value as data, which must fit the file's domain. */
  datum(value: DataValue, span: Span): DataValue {
    if (isInDomain(value, this.values)) return value;
    const noun =
      typeof value === "string"
        ? "are numbers, not strings"
        : `do not include ${formatValue(value)}`;
    throw new InputError(`under \`data ${this.data}\` values ${noun}`, span);
  }

  /** @param name What a construction's result should be called. */
  evaluate(expression: Expression, scope: Scope, name = textOf(expression.span)): Entity {
    const { span } = expression;
    if (expression.kind === "call") {
      const functions = new Map(
        this.host.areas.flatMap((area) => Object.entries(area.functions ?? {})),
      );
      const callee = scope.spell(expression.callee);
      const apply = functions.get(callee);
      const model = this.entities.get(callee);
      const call = { name, operands: expression.operands, span };
      for (const area of model?.kind === "behaviours" && !apply ? this.host.areas : []) {
        const applied = area.apply?.(
          (model as Entity & { kind: "behaviours" }).behaviours,
          call,
          scope,
        );
        if (applied !== undefined) return applied;
      }
      if (apply === undefined)
        throw unknownName("function", callee, functions.keys(), expression.callee.span);
      for (const { overloads } of this.host.areas) {
        const result = overloads?.[callee]?.(call, this, scope);
        if (result !== undefined) return result;
      }
      return apply(call, this, scope);
    }
    if (expression.kind === "name" && expression.word !== "true" && expression.word !== "false") {
      const spelled = scope.spell(expression);
      if (scope.lookup(spelled) === undefined) return this.entity(spelled, "name", span);
    } else if (!isArithmetic(expression)) {
      return { kind: "behaviours", behaviours: this.behaviours(expression, scope) };
    }
    return { kind: "constant", value: scope.constant(expression) };
  }

  /** Evaluates an expression that must be of one kind. */
  expect<Kind extends Entity["kind"]>(
    kind: Kind,
    expression: Expression,
    scope: Scope,
  ): Entity & { kind: Kind } {
    const { span } = expression;
    const entity =
      expression.kind === "name"
        ? this.entity(scope.spell(expression), ARTICLES[kind].split(" ")[1], span, kind)
        : this.evaluate(expression, scope);
    if (entity.kind === kind) return entity as Entity & { kind: Kind };
    throw new InputError(
      `\`${textOf(span)}\` is ${ARTICLES[entity.kind]}, not ${ARTICLES[kind]}`,
      span,
    );
  }

  behaviours(expression: Expression, scope: Scope): Behaviours {
    return combine(expression, scope, (part, inner) => {
      if (part.kind !== "name" && part.kind !== "call") {
        throw new InputError(`expected an automaton, found \`${textOf(part.span)}\``, part.span);
      }
      const { behaviours } = this.expect("behaviours", part, inner);
      scope.expansion.spend(treeSize(behaviours), part.span);
      return behaviours;
    });
  }

  pose(question: Question): PosedProblem {
    const props = this.props.size > 0 ? [...this.props] : undefined;
    const areas = this.host.areas.filter(
      (area) => this.values.kind !== "integers" || area.readsIntegers,
    );
    const { nestings, threads } = this.signature;
    const signature = nestings.length + threads.length > 0 ? this.signature : undefined;
    return pose(areas, { props, signature, ...question });
  }

  private entity(name: string, what: string, span: Span, kind?: Entity["kind"]): Entity {
    const entity = this.entities.get(name);
    if (entity !== undefined) return entity;
    const known = [...this.entities].filter(([, other]) => other.kind === (kind ?? other.kind));
    throw unknownName(
      what,
      name,
      known.map(([key]) => key),
      span,
    );
  }
}

function isArithmetic(expression: Expression): boolean {
  if (expression.kind === "prefix") return expression.operator === "-";
  return (
    expression.kind === "literal" ||
    (expression.kind === "binary" && ARITHMETIC.includes(expression.operator))
  );
}

export function pose(areas: readonly Area[], question: Question): PosedProblem {
  const { on } = question;
  for (const area of areas) {
    if (on !== undefined && !(area.structures ?? ["finite words"]).includes(on)) continue;
    const problem = area.pose?.(question);
    if (problem !== undefined) return problem;
  }
  const where = on === undefined ? "" : ` on ${on}`;
  throw new InputError(`no procedure takes this claim about these models${where}`, question.span);
}

/** Writes behaviours in a format, with the first area that can. */
export function write(
  areas: readonly Area[],
  format: string,
  subject: Behaviours,
  name: string,
  meter: Meter,
): string | Promise<string> {
  const writers = areas.flatMap((area) => area.writers ?? []);
  const chosen = writers.filter((writer) => writer.format === format);
  if (chosen.length === 0)
    throw unknownName("format", format, new Set(writers.map((w) => w.format)));
  for (const writer of chosen) {
    const text = writer.write(subject, name, meter);
    if (text !== undefined) return text;
  }
  throw new InputError(`\`${name}\` cannot be written as ${format}`);
}
