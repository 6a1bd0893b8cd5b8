import {
  and,
  InputError,
  type IntegerExpression,
  TRUE,
  unknownName,
  type VariableUpdate,
} from "@myriad/core";
import type { Condition, Receive, Send, Transition } from "@myriad/counter-systems/channels/model";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Action, Transfer } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import type { Line, MessageTypes } from "./messages.js";
import { conditionOf, termsOver } from "./model.js";

/** What a transition needs to know of its system. */
export interface Surroundings {
  readonly context: Context;
  readonly types: MessageTypes;
  readonly variableCount: number;
  /** The channel that a transfer names, which its process must be allowed to use that way. */
  channel(transfer: Transfer, scope: Scope, end: "sender" | "receiver"): number;
}

type Behaviour = Omit<Transition, "process" | "from" | "to">;

class TransitionBuilder {
  /** The variables in sight, and the names that the receives have bound so far. */
  private readonly known;
  private readonly matches: Condition[] = [];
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
    const written = syntax.guard ? conditionOf(syntax.guard, scope, this.known) : TRUE;
    const guard = syntax.guard || this.matches.length ? and([...this.matches, written]) : undefined;
    const sends: Send[] = [];
    scope.unroll(syntax.sends ?? [], (transfer, inner) => sends.push(this.send(transfer, inner)));
    scope.unroll(syntax.actions, (action, inner) => this.assign(action, inner));
    return events.map((event) => ({ event, receives, guard, sends, updates: this.updates }));
  }

  private events(): (string | undefined)[] {
    const { syntax, scope } = this.line;
    if (syntax.pattern === undefined) return [undefined];
    const { event, values, span } = syntax.pattern;
    const { context } = this.surroundings;
    if (context.props.size > 0)
      throw new InputError("a model with channels reads `events`, not `props`", span);
    const events =
      event.word === "_"
        ? context.events
        : context
            .findEvents(scope.spell(event), values?.length, span)
            .map((at) => context.events[at]);
    if (values?.length || events.some(({ parameters }) => parameters.length > 0)) {
      throw new InputError("in a model with channels, events cannot carry data values", span);
    }
    scope.expansion.spend(events.length, span);
    return events.map(({ name }) => name);
  }

  private value(expression: Expression, scope: Scope, isFlag: boolean): IntegerExpression {
    const terms = termsOver(this.known);
    return isFlag ? terms.boolean(expression, scope) : terms.integer(expression, scope);
  }

  private receive(transfer: Transfer): Receive {
    const { scope } = this.line;
    const channel = this.surroundings.channel(transfer, scope, "receiver");
    const name = transfer.message.word === "_" ? undefined : scope.spell(transfer.message);
    if (transfer.values === undefined) return { channel, name };
    if (name === undefined) throw new InputError("`_` stands for a whole message", transfer.span);
    const flags = this.surroundings.types.of(transfer, scope);
    return { channel, name, fields: transfer.values.map((one, at) => this.field(one, flags[at])) };
  }

  /** A new name binds the value. Anything else must equal it. */
  private field(pattern: Expression, isFlag: boolean): string {
    const { scope } = this.line;
    const index = this.nextField++;
    if (pattern.kind === "name" && pattern.word !== "true" && pattern.word !== "false") {
      const name = scope.spell(pattern);
      if (pattern.word === "_") return name;
      if (!this.known.has(name) && scope.lookup(name) === undefined) {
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
    const flags = this.surroundings.types.of(transfer, scope);
    return {
      channel,
      name: scope.spell(message),
      values: values.map((value, at) => this.value(value, scope, flags[at])),
    };
  }

  private assign({ target, operator, value }: Action, scope: Scope): void {
    const { variables } = this.line;
    const name = scope.spell(target);
    const declared = variables.get(name);
    if (declared === undefined) throw unknownName("variable", name, variables.keys(), target.span);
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
