import { constantTruth, getOrCreate, InputError, Interner, range, unknownName } from "@myriad/core";
import type { Predicate } from "@myriad/logics/mso";
import type { SymbolicAutomaton } from "@myriad/tree-automata/model";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import { COLUMN, type TransitionSyntax } from "../../syntax/automata.js";
import { type Expression, operandsOf } from "../../syntax/expressions.js";
import { Declarations, locationName, requireLocation } from "../common/memory.js";
import { registerAutomata } from "../registers/automaton.js";
import { GuardBuilder, type Known } from "./guards.js";
import type { View, Viewable } from "./model.js";

/** A location, with a value for each finite variable. */
interface Control {
  readonly location: string;
  readonly values: Known;
}

/** Spells out an automaton's finite variables in its locations. */
class Unfolding {
  private readonly declarations: Declarations;
  private readonly steps = new Map<string, [TransitionSyntax, Scope][]>();
  private readonly locations = new Set<string>();
  private readonly names = new Interner<string>();
  private readonly controls: Control[] = [];

  constructor(
    private readonly text: AutomatonText,
    private readonly context: Context,
  ) {
    const declarations = (this.declarations = new Declarations(text));
    declarations.declareVariables((value, scope) =>
      Number(new GuardBuilder(context, new Map()).truth(value, scope)),
    );
    for (const location of declarations.initialLocations()) this.locations.add(location);
    for (const [item, scope] of text.items) {
      if (item.kind !== "transition") continue;
      const [from, to] = [item.from, item.to].map((end) => requireLocation(end, scope));
      this.locations.add(from).add(to);
      getOrCreate(this.steps, from, () => []).push([item, scope]);
    }
  }

  view(): View {
    const { declarations, context, controls } = this;
    const tapes = declarations.has("tapes")
      ? declarations.eachPlain("tapes", (name, scope) => declarations.newName(name, scope))
      : undefined;
    if (tapes?.length === 0)
      throw new InputError("`tapes` needs at least one name", this.text.span);
    const values = new Map(
      [...declarations.variables].map(([name, { type, initial }]) => [
        name,
        type === "bool" ? initial === 1 : initial,
      ]),
    );
    const initial = declarations
      .initialLocations()
      .map((location) => this.numberOf({ location, values }));
    // Each location is built at least once, so that a slip in an unreachable one is reported too.
    for (const location of this.locations) this.numberOf({ location, values });
    const transitions: SymbolicAutomaton<Predicate>["transitions"][number][] = [];
    for (const [from, control] of controls.entries()) {
      for (const [step, scope] of this.steps.get(control.location) ?? []) {
        scope.expansion.spend(1, step.from.span);
        const builder = new GuardBuilder(context, control.values);
        const guard = builder.guard(step, scope, tapes);
        const next = this.updated(control.values, step, builder, scope);
        if (!step.pattern && constantTruth(guard) === undefined) {
          throw new InputError(
            "the guard of a silent step may depend only on variables",
            step.guard!.span,
          );
        }
        if (next === undefined || constantTruth(guard) === false) continue;
        const to = this.numberOf({ location: requireLocation(step.to, scope), values: next });
        transitions.push({ from, to, guard: step.pattern && guard });
      }
    }
    const automaton = {
      locations: this.names.keys,
      initial,
      transitions,
      tapes,
      ...this.acceptance(),
    };
    return {
      language: { kind: "automaton", automaton },
      domain: context.values,
      meeting: (condition, scope) =>
        range(controls.length).filter((at) => this.meets(controls[at], condition, scope)),
    };
  }

  private numberOf(control: Control): number {
    const values = [...control.values.values()];
    const number = this.names.intern(
      values.length === 0 ? control.location : `${control.location}(${values})`,
    );
    this.controls[number] ??= control;
    return number;
  }

  /** `undefined` if a value is out of range. */
  private updated(
    values: Known,
    { actions }: TransitionSyntax,
    builder: GuardBuilder,
    outer: Scope,
  ): Known | undefined {
    const { variables } = this.declarations;
    const changes = new Map<string, number | boolean>();
    let fits = true;
    outer.unroll(actions, ({ target, operator, value }, scope) => {
      const name = scope.spell(target);
      const variable = variables.get(name);
      if (variable === undefined)
        throw unknownName("variable", name, variables.keys(), target.span);
      if (changes.has(name))
        throw new InputError(`\`${name}\` is assigned twice in one step`, target.span);
      if (variable.type === "bool" && operator === ":=")
        return void changes.set(name, builder.truth(value, scope));
      const { span } = value;
      const number = builder.number(
        operator === ":="
          ? value
          : { kind: "binary", operator: operator[0], left: target, right: value, span },
        scope,
      );
      fits &&= typeof number === "number" && variable.low <= number && number <= variable.high;
      changes.set(name, number as number);
    });
    return fits ? new Map([...values, ...changes]) : undefined;
  }

  private meets({ location, values }: Control, condition: Expression, scope: Scope): boolean {
    const known = new Map([
      ...[...this.locations].map((name) => [name, name === location] as const),
      ...values,
    ]);
    const named = locationName(condition, scope);
    if (named !== undefined && this.locations.has(named) && !values.has(named))
      return named === location;
    return new GuardBuilder(this.context, known).truth(condition, scope);
  }

  private acceptance(): Pick<SymbolicAutomaton<Predicate>, "final" | "muller"> {
    const { declarations, controls, text } = this;
    const numbers = (locations: readonly string[]): number[] => {
      const wanted = new Set(locations);
      return range(controls.length).filter((at) => wanted.has(controls[at].location));
    };
    if (!declarations.has("muller")) {
      return {
        final: declarations.has("final")
          ? numbers(declarations.eachPlain("final", requireLocation))
          : range(controls.length),
      };
    }
    if (declarations.has("final") || declarations.has("var")) {
      throw new InputError(
        "an automaton with `muller` can have neither `final` nor `var`",
        text.span,
      );
    }
    const muller = declarations.each("muller", ({ subject, members }, outer) => {
      if (members === undefined)
        throw new InputError(
          "expected locations in braces",
          subject.span,
          "write `muller {p}, {p, q}`",
        );
      const names: string[] = [];
      outer.unroll(members, (member, scope) => {
        const name = requireLocation(member, scope);
        if (!this.locations.has(name))
          throw unknownName("location", name, this.locations, member.span);
        names.push(name);
      });
      return numbers(names);
    });
    return { final: [], muller };
  }
}

function transitionsOf({ items }: AutomatonText): TransitionSyntax[] {
  return items.flatMap(([item]) => (item.kind === "transition" ? item : []));
}

/** Whether a guard says more about values than register automata can. */
function needsTheory(expression: Expression, computes: boolean): boolean {
  if (expression.kind === "call" || expression.kind === "quantified") return true;
  const isArithmetic = "operator" in expression && "+-*/%".includes(expression.operator);
  return (
    (computes && isArithmetic) || operandsOf(expression).some((part) => needsTheory(part, computes))
  );
}

/** An automaton without memory is also a register automaton, unless it needs what only this area has. */
export const automataWithoutMemory: AutomatonKind = {
  declarations: ["initial", "final", "var", "muller", "tapes"],
  readsProps: true,
  takes: (text) =>
    text.items.some(
      ([item]) =>
        item.kind === "declaration" && (item.keyword === "muller" || item.keyword === "tapes"),
    ) || !transitionsOf(text).some(({ pattern }) => pattern?.values?.some(({ fresh }) => fresh)),
  build(text, context): Viewable {
    const declarations = new Declarations(text);
    const expressions = transitionsOf(text).flatMap(({ guard, pattern }) =>
      [guard ?? [], pattern?.values?.map(({ term }) => term) ?? []].flat(),
    );
    const isPlain =
      !declarations.has("muller") &&
      !declarations.has("tapes") &&
      context.values.kind !== "integers" &&
      !transitionsOf(text).some(({ pattern }) => pattern?.event.parts[0] === COLUMN) &&
      !expressions.some((expression) => needsTheory(expression, context.data === "rationals"));
    let built: View | undefined;
    const view = (): View => (built ??= new Unfolding(text, context).view());
    if (isPlain) return { ...registerAutomata.build(text, context), view };
    view();
    const props = context.props.size > 0 ? [...context.props] : undefined;
    return { kind: "symbolic", name: text.name, events: context.events, props, view };
  },
};
