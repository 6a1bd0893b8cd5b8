import {
  type AlternatingAutomaton,
  type Branching,
  eventsOf,
  fromRegisterAutomaton,
  hasLabel,
  type Target,
  type Thread,
  thread,
} from "@myriad/alternating-automata/model";
import { evaluateCombination, InputError, mapAtoms, type Meter } from "@myriad/core";
import type { RegisterAutomaton, Transition } from "@myriad/register-automata/model";
import type { AutomatonKind, AutomatonText, Statement } from "../../area.js";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import {
  type Action,
  extrasOf,
  parseAutomatonBody,
  type TransitionSyntax,
} from "../../syntax/automata.js";
import { type Expression, parseExpression, parseName, textOf } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { stepOf } from "../../syntax/steps.js";
import { verifyTags } from "../classes/automaton.js";
import { classModel } from "../classes/models.js";
import { AutomatonBuilder } from "../registers/automaton.js";
import type { AlternatingModel } from "./models.js";

const DECLARATIONS = ["initial", "final", "registers", "var", "initially"];

function refuseNegation(target: Expression): void {
  if (target.kind === "junction") target.operands.forEach(refuseNegation);
  else if (target.kind === "for") refuseNegation(target.body);
  else if (target.kind === "prefix" || target.kind === "binary")
    throw new InputError(
      `a target cannot have \`${target.operator}\``,
      target.span,
      "it joins locations with `&` and `|`",
    );
}

/** Builds the steps as those of a register automaton, and keeps their targets beside them. */
class AlternatingBuilder extends AutomatonBuilder {
  readonly branchings: Branching[] = [];

  /** The steps with an event for each set of propositions, if the file has these. */
  spelled(skeleton: RegisterAutomaton, meter: Meter): AlternatingAutomaton {
    if (this.context.props.size === 0)
      return fromRegisterAutomaton(skeleton, meter, this.branchings);
    const alphabet = { props: [...this.context.props] };
    const events = eventsOf(alphabet);
    const copies = skeleton.transitions.flatMap((step, at) => {
      meter.tick(events.length);
      const fitting = [...events.entries()].filter(
        ([, type]) =>
          type.parameters.length === step.event &&
          evaluateCombination(this.labels[at], ({ name }) => hasLabel(alphabet, type, name)),
      );
      const steps = step.event === null ? [step] : fitting.map(([event]) => ({ ...step, event }));
      return steps.map((copy) => [copy, this.branchings[at]] as const);
    });
    const transitions = copies.map(([step]) => step);
    return fromRegisterAutomaton(
      { ...skeleton, events, transitions },
      meter,
      copies.map(([, branching]) => branching),
    );
  }

  protected override transitionsOf(
    item: TransitionSyntax,
    scope: Scope,
    from: number,
  ): Transition[] {
    const actions: [Action, Scope][] = [];
    scope.unroll(item.actions, (action, inner) => actions.push([action, inner]));
    const [every] = actions.find((entry) => this.assigns("every", item, ...entry)) ?? [];
    if (every && actions.length > 1)
      throw new InputError("`every` must be the only action of its step", every.value.span);
    if (every && !item.actions.every((entry) => "item" in entry))
      throw new InputError("`every` cannot stand in a loop of actions", every.value.span);
    const any: Expression = { kind: "name", parts: ["any"], word: "any", span: item.from.span };
    const plain = every ? { ...item, actions: [{ item: { ...every, value: any } }] } : item;
    const steps = super.transitionsOf(plain, scope, from, from);
    if (every && steps.some(({ updates }) => updates[0]?.value.kind !== "any"))
      throw new InputError(
        "`every` needs a register, and nothing else may be called `any`",
        every.value.span,
      );
    if (
      steps.some(
        (step) =>
          step.freshParameters?.length || step.updates.some(({ value }) => value.kind === "fresh"),
      )
    )
      throw new InputError("an alternating automaton cannot have `fresh` values", item.from.span);
    const target = this.targetOf(item, scope);
    steps.forEach(() => this.branchings.push({ target, isUniversal: every !== undefined }));
    return steps;
  }

  /** A name in use hides the keyword. */
  private assigns(
    word: string,
    { pattern }: TransitionSyntax,
    { value }: Action,
    scope: Scope,
  ): boolean {
    const isWord = (term: Expression): boolean => term.kind === "name" && term.word === word;
    const isBound = pattern?.values?.some(({ term }) => isWord(term));
    return (
      isWord(value) &&
      !isBound &&
      !this.registers.has(word) &&
      !this.variables.has(word) &&
      scope.lookup(word) === undefined
    );
  }

  private targetOf(
    { target, pattern }: Pick<TransitionSyntax, "target" | "pattern">,
    scope: Scope,
  ): Target {
    refuseNegation(target!);
    return combine<Thread>(target!, scope, (atom, inner) => {
      if (atom.kind !== "call") return thread(this.location(atom, inner));
      const { direction, isBox = false } = stepOf(atom.operator) ?? {};
      if (direction !== undefined) {
        const beyond = this.targetOf({ target: atom.operands[0], pattern }, inner);
        return mapAtoms<Thread, Thread>(beyond, (one) => ({ ...one, step: { direction, isBox } }));
      }
      if (atom.callee.word !== "store" || atom.operands.length !== 1)
        throw new InputError(
          `expected a location or \`store(LOCATION)\`, found \`${textOf(atom.span)}\``,
          atom.span,
        );
      if (this.registers.size !== 1)
        throw new InputError(
          "`store` needs exactly one register",
          atom.span,
          "declare one with `registers r`, or assign with `do`",
        );
      if (pattern === undefined)
        throw new InputError("a silent step has no value to `store`", atom.span);
      return thread(this.location(atom.operands[0], inner), true);
    });
  }
}

export function buildAlternating(text: AutomatonText, context: Context): AlternatingModel {
  const builder = new AlternatingBuilder(text, context);
  const skeleton = builder.build();
  if (skeleton.starts.some(({ updates }) => updates.some(({ value }) => value.kind === "fresh")))
    throw new InputError("an alternating automaton cannot have `fresh` values", text.span);
  let automaton: AlternatingAutomaton | undefined;
  return {
    kind: "alternating",
    name: text.name,
    events: context.events,
    props: context.props.size > 0 ? [...context.props] : undefined,
    constructions: [],
    automaton: (meter) => (automaton ??= builder.spelled(skeleton, meter)),
  };
}

/** What follows `alternating`. */
export function parseAlternating(parser: Parser, build: AutomatonKind["build"]): Statement {
  parser.expect("automaton");
  const target = parseName(parser);
  const body = parseAutomatonBody(parser, [...DECLARATIONS, "counters", "memory"], parseExpression);
  return {
    phase: "definitions",
    run(context, scope) {
      const text = {
        name: scope.spell(target),
        span: target.span,
        items: [] as AutomatonText["items"][number][],
      };
      scope.unroll(body, (item, inner) => text.items.push([item, inner]));
      const hasClasses = text.items.some(([item]) =>
        item.kind === "transition"
          ? extrasOf(item)
          : item.condition || !DECLARATIONS.includes(item.keyword),
      );
      const model = hasClasses ? classModel(text, context, "alternating") : build(text, context);
      context.defineModel(text.name, model, target.span);
    },
    verify: verifyTags,
  };
}
