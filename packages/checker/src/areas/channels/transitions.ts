import {
  and,
  atomsOf,
  clausesOf,
  constantTruth,
  Meter,
  not,
  InputError,
  type IntegerExpression,
  TRUE,
  unknownName,
  type VariableUpdate,
} from "@myriad/core";
import type { Condition, Receive, Send, Transition } from "@myriad/counter-systems/channels/model";
import {
  type Comparison,
  parameter,
  type Term,
  type Update,
} from "@myriad/register-automata/model";
import type { DataStep, Target, Test } from "@myriad/underapproximation/data-channels/model";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Action, Transfer } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import type { Terms } from "../registers/terms.js";
import { registerValue } from "../registers/transitions.js";
import type { Line, MessageTypes } from "./messages.js";
import { equalitiesIn, termsOver } from "./model.js";

/** What a transition needs to know of its system. */
export interface Surroundings {
  readonly context: Context;
  readonly types: MessageTypes;
  readonly variableCount: number;
  readonly hasData: boolean;
  /** The channel that a transfer names, which its process must be allowed to use that way. */
  channel(transfer: Transfer, scope: Scope, end: "sender" | "receiver"): number;
}

type Behaviour = Omit<Transition, "process" | "from" | "to"> & { readonly data: DataStep };

/** A guard as alternatives, each with a part about variables and a part about data values. */
function separated(guard: Target, line: Line): [Condition, Test][] {
  const isPlain = (part: Target): boolean => atomsOf(part).every((atom) => !("left" in atom));
  const isPure = (part: Target): boolean =>
    isPlain(part) || atomsOf(part).every((atom) => "left" in atom);
  if (isPlain(guard)) return [[guard as Condition, TRUE]];
  const parts = guard.kind === "and" ? guard.operands : [guard];
  const meter = new Meter();
  meter.tick = (work = 1) => line.scope.expansion.spend(work, line.syntax.from.span);
  return clausesOf(and(parts.filter((part) => !isPure(part))), meter).map(
    ({ positive, negative }) => {
      const all = [
        ...parts.filter(isPure),
        ...positive,
        ...negative.map((atom): Target => not(atom)),
      ];
      return [
        and(all.filter(isPlain)) as Condition,
        and(all.filter((part) => !isPlain(part))) as Test,
      ];
    },
  );
}

class TransitionBuilder {
  /** The variables in sight, and the names that the receives have bound so far. */
  private readonly known;
  /** The names that the receives and the event have bound to data values. */
  private readonly parameters = new Map<string, number>();
  private readonly matches: Target[] = [];
  private readonly assignments: Update[] = [];
  private readonly taken: number[] = [];
  private readonly given: Term[][] = [];
  private nextParameter = 0;
  private readonly updates: VariableUpdate[] = [];
  private nextField: number;

  constructor(
    private readonly line: Line,
    private readonly surroundings: Surroundings,
  ) {
    this.known = new Map(line.variables);
    this.nextField = surroundings.variableCount;
  }

  build(): Behaviour[] {
    const { syntax, scope } = this.line;
    const events = this.events();
    const receives = syntax.receives?.map((transfer) => this.receive(transfer));
    const values = syntax.pattern?.values ?? [];
    for (const { term, fresh } of values) {
      if (fresh)
        throw new InputError("beside channels, a fresh value is drawn by `:= fresh`", term.span);
      this.datum(term);
    }
    if (syntax.guard)
      this.matches.push(equalitiesIn(this.terms(true), syntax.guard, scope) as Target);
    const sends: Send[] = [];
    scope.unroll(syntax.sends ?? [], (transfer, inner) => sends.push(this.send(transfer, inner)));
    scope.unroll(syntax.actions, (action, inner) => this.assign(action, inner));
    const { taken, given, updates, assignments, matches } = this;
    return separated(and(matches), this.line).flatMap(([plain, test]) => {
      const guard = constantTruth(plain) ? undefined : plain;
      const data = { taken, arity: values.length, test, updates: assignments, given };
      return events.map((event) => ({ event, receives, guard, sends, updates, data }));
    });
  }

  private terms(hasPrimes = false): Terms {
    const { known, parameters, line, surroundings } = this;
    const position = { parameters, ...(hasPrimes && { registers: "old, primed new" as const }) };
    return termsOver(known, position, surroundings.hasData ? line.registers : undefined);
  }

  private isInUse(name: string): boolean {
    const { registers, scope } = this.line;
    const names = [this.known, this.parameters, registers];
    return names.some((own) => own.has(name)) || scope.lookup(name) !== undefined;
  }

  /** As `field`, for a data value. */
  private datum(pattern: Expression): void {
    const { scope, registers } = this.line;
    const index = this.nextParameter++;
    if (pattern.kind === "name" && pattern.word === "_") return;
    if (pattern.kind === "name" && !this.isInUse(scope.spell(pattern))) {
      if (pattern.parts.length > 1)
        throw unknownName("register", scope.spell(pattern), registers.keys(), pattern.span);
      return void this.parameters.set(scope.spell(pattern), index);
    }
    const right = this.terms().term(pattern, scope);
    this.matches.push({ kind: "equal", left: parameter(index), right } satisfies Comparison);
  }

  private events(): (string | undefined)[] {
    const { syntax, scope } = this.line;
    if (syntax.pattern === undefined) return [undefined];
    const { event, values, span } = syntax.pattern;
    const { context, hasData } = this.surroundings;
    if (context.props.size > 0)
      throw new InputError("a model with channels reads `events`, not `props`", span);
    const events =
      event.word === "_"
        ? context.events.filter(
            ({ parameters }) => !hasData || parameters.length === (values ?? parameters).length,
          )
        : context
            .findEvents(scope.spell(event), values?.length, span)
            .map((at) => context.events[at]);
    if (!hasData && (values?.length || events.some(({ parameters }) => parameters.length > 0))) {
      throw new InputError(
        "in a model with channels and no registers, events cannot carry data values",
        span,
      );
    }
    scope.expansion.spend(events.length, span);
    return events.map(({ name }) => name);
  }

  private value(expression: Expression, scope: Scope, isFlag: boolean): IntegerExpression {
    const terms = this.terms();
    return isFlag ? terms.boolean(expression, scope) : terms.integer(expression, scope);
  }

  private receive(transfer: Transfer): Receive {
    const { scope } = this.line;
    const channel = this.surroundings.channel(transfer, scope, "receiver");
    const name = transfer.message.word === "_" ? undefined : scope.spell(transfer.message);
    this.taken.push(0);
    if (transfer.values === undefined) return { channel, name };
    if (name === undefined) throw new InputError("`_` stands for a whole message", transfer.span);
    const sorts = this.surroundings.types.of(transfer, scope);
    const fields: string[] = [];
    transfer.values.forEach((one, at) =>
      sorts[at] === "data" ? this.datum(one) : fields.push(this.field(one, sorts[at] === "bool")),
    );
    this.taken[this.taken.length - 1] = sorts.length - fields.length;
    return { channel, name, fields };
  }

  /** A new name binds the value. Anything else must equal it. */
  private field(pattern: Expression, isFlag: boolean): string {
    const { scope } = this.line;
    const index = this.nextField++;
    if (pattern.kind === "name" && pattern.word !== "true" && pattern.word !== "false") {
      const name = scope.spell(pattern);
      if (pattern.word === "_") return name;
      if (!this.isInUse(name)) {
        // Binding would hide a splice that ran past the variables, or a look into another process.
        if (pattern.parts.length > 1)
          throw unknownName("variable", name, this.known.keys(), pattern.span);
        const type = isFlag ? "bool" : "integer";
        this.known.set(name, { name, type, low: -Infinity, high: Infinity, initial: 0, index });
        return name;
      }
    }
    const right = this.value(pattern, scope, isFlag);
    const test = { operator: "==" as const, left: { variable: index }, right };
    this.matches.push({ kind: "variables", test });
    return `#${index - this.surroundings.variableCount + 1}`;
  }

  private send(transfer: Transfer, scope: Scope): Send {
    const { message, values = [] } = transfer;
    const channel = this.surroundings.channel(transfer, scope, "sender");
    if (message.word === "_") throw new InputError("a sent message needs a name", message.span);
    const sorts = this.surroundings.types.of(transfer, scope);
    const data = values.filter((_, at) => sorts[at] === "data");
    this.given.push(data.map((value) => this.terms(true).term(value, scope)));
    return {
      channel,
      name: scope.spell(message),
      values: values.flatMap((value, at) =>
        sorts[at] === "data" ? [] : [this.value(value, scope, sorts[at] === "bool")],
      ),
    };
  }

  private assign({ target, operator, value }: Action, scope: Scope): void {
    const { variables, registers } = this.line;
    const name = scope.spell(target);
    const register = registers.get(name);
    if (register !== undefined) {
      if (this.assignments.some((update) => update.register === register))
        throw new InputError(`\`${name}\` is assigned twice in one step`, target.span);
      if (operator !== ":=")
        throw new InputError(`\`${name}\` is no integer, which \`${operator}\` needs`, target.span);
      const source = registerValue(value, scope, this.terms(), (word) => this.isInUse(word));
      return void this.assignments.push({ register, value: source });
    }
    const declared = variables.get(name);
    if (declared === undefined)
      throw unknownName("variable", name, [...variables.keys(), ...registers.keys()], target.span);
    const { index: variable, type } = declared;
    const fault = this.updates.some((update) => update.variable === variable)
      ? "is assigned twice in one step"
      : operator !== ":=" && type === "bool" && `is no integer, which \`${operator}\` needs`;
    if (fault) throw new InputError(`\`${name}\` ${fault}`, target.span);
    const right = this.value(value, scope, type === "bool");
    const sign = operator === "+=" ? "+" : "-";
    this.updates.push({
      variable,
      value: operator === ":=" ? right : { operator: sign, left: { variable }, right },
    });
  }
}

/** What one line does. A wildcard gives a behaviour for each event. */
export function behavioursOf(line: Line, surroundings: Surroundings): Behaviour[] {
  return new TransitionBuilder(line, surroundings).build();
}
