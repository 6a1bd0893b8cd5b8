import { and, constantTruth, getOrCreate, InputError, or, TRUE, uniqueNamer } from "@myriad/core";
import { atLeast, type Condition, type Place, type Rule } from "@myriad/counter-systems/model";
import type { AutomatonKind, AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { EventDeclaration } from "../../problem.js";
import type { Action, TransitionSyntax } from "../../syntax/automata.js";
import { Declarations, requireLocation } from "../common/memory.js";
import { lettersOf } from "./languages.js";
import { LinearTerms } from "./linear.js";
import { type Control, type CounterModel, counterModel } from "./model.js";
import { declarePlace, RuleBuilder } from "./rules.js";

const COUNTERS = ["counters", "lossy counters", "gainy counters"];

/** How many items of a file's limit one unfolded step counts as, so that a refusal comes quickly. */
const COST_OF_A_STEP = 8;

type Values = Control["values"];

/** Unfolds the locations and variables of a counter automaton into places. */
export class Unfolding {
  /** The line that each rule comes from. */
  readonly origins = new Map<Rule, readonly [TransitionSyntax, Scope]>();
  private readonly declarations: Declarations;
  private readonly places: Place[] = [];
  private readonly counters = new Map<string, number>();
  private readonly controls = new Map<string, Control>();
  private readonly rules: Rule[] = [];
  private readonly letters = new Map<Rule, readonly string[]>();

  constructor(
    private readonly text: AutomatonText,
    private readonly context: Context,
  ) {
    this.declarations = new Declarations(text);
  }

  build(): CounterModel {
    const { declarations, places, text } = this;
    for (const keyword of COUNTERS) {
      declarations.each(keyword, (item, scope) => {
        const name = declarations.newName(item.subject, scope);
        this.counters.set(name, places.push(declarePlace(name, item, scope, keyword)) - 1);
      });
    }
    declarations.declareVariables((value, scope) =>
      Number(new LinearTerms({ places: this.counters }).truth(value, scope)),
    );
    const values: Values = new Map(
      [...declarations.variables].map(([name, { type, initial }]) => [
        name,
        type === "bool" ? initial !== 0 : BigInt(initial),
      ]),
    );
    const initial = declarations.initialLocations();
    const locations = new Set([...initial, ...declarations.eachPlain("final", requireLocation)]);
    const leaving = new Map<string, [TransitionSyntax, Scope][]>();
    for (const [item, scope] of text.items) {
      if (item.kind !== "transition") continue;
      const location = requireLocation(item.from, scope);
      locations.add(location).add(requireLocation(item.to, scope));
      getOrCreate(leaving, location, () => []).push([item, scope]);
      // Tried once whether reachable or not, so that every slip is reported.
      this.evaluate(item, scope, { location, values });
    }
    this.start(
      initial.map((location) => this.controlAt(location, values)),
      locations,
    );
    for (const control of this.controls.values()) {
      for (const [transition, scope] of leaving.get(control.location) ?? [])
        this.addRule(control, transition, scope);
    }
    const automaton = { locations: [...locations], controls: [...this.controls.values()] };
    const net = { places, rules: this.rules };
    const acceptor = {
      net,
      letters: this.rules.map((rule) => this.letters.get(rule)),
      accepting: this.accepting(values),
    };
    return {
      ...counterModel(text.name, { net, automaton, acceptor }),
      events: this.context.events,
    };
  }

  private accepting(values: Values): Condition {
    const controls = [...this.controls.values()];
    const at = ({ place }: Control): Condition => atLeast([place, 1], 1);
    if (!this.declarations.has("final")) return or(controls.map(at));
    const parts: Condition[] = [];
    for (const [line, outer] of this.text.items) {
      if (line.kind !== "declaration" || line.keyword !== "final") continue;
      outer.unroll(line.items, ({ subject }, scope) => {
        const location = requireLocation(subject, scope);
        const test = (control: Omit<Control, "place">): Condition =>
          line.condition
            ? new LinearTerms({ places: this.counters, control }).condition(line.condition, outer)
            : TRUE;
        // Tried once whether reachable or not, so that every slip is reported.
        test({ location, values });
        for (const control of controls)
          if (control.location === location) parts.push(and([at(control), test(control)]));
      });
    }
    return or(parts);
  }

  private start([first, ...others]: readonly Control[], locations: ReadonlySet<string>): void {
    const { places } = this;
    const origin =
      others.length === 0 ? first.place : this.addControlPlace(uniqueNamer(locations)("start"));
    places[origin] = { ...places[origin], least: 1, most: 1 };
    for (const { location, place } of others.length === 0 ? [] : [first, ...others]) {
      const builder = new RuleBuilder(this.counters, new LinearTerms({ places: this.counters }));
      this.rules.push(builder.build(`start at ${location}`, [[origin, 1n]], [[place, 1n]], TRUE));
    }
  }

  private addControlPlace(name: string): number {
    return this.places.push({ name, least: 0, most: 0, isControl: true }) - 1;
  }

  private controlAt(location: string, values: Values): Control {
    const shown = [...values].map(([name, value]) => `${name} = ${value}`).join(", ");
    return getOrCreate(this.controls, JSON.stringify([location, shown]), () => ({
      location,
      values,
      place: this.addControlPlace(shown === "" ? location : `${location} (${shown})`),
    }));
  }

  private addRule(control: Control, transition: TransitionSyntax, scope: Scope): void {
    scope.expansion.spend(COST_OF_A_STEP, this.text.span);
    const { guard, builder, values } = this.evaluate(transition, scope, control);
    if (values === undefined || constantTruth(guard) === false) return;
    const target = this.controlAt(requireLocation(transition.to, scope), values);
    const event = transition.pattern ? ` on ${scope.spell(transition.pattern.event)}` : "";
    const name = `${control.location} -> ${target.location}${event}`;
    const rule = builder.build(name, [[control.place, 1n]], [[target.place, 1n]], guard);
    this.rules.push(rule);
    this.origins.set(rule, [transition, scope]);
    const { pattern } = transition;
    if (pattern === undefined) return;
    const fits = ({ name: own, parameters }: EventDeclaration): boolean =>
      (pattern.event.word === "_" || own === scope.spell(pattern.event)) &&
      (!pattern.values || parameters.length === 0);
    this.letters.set(rule, lettersOf(this.context.events.filter(fits)));
  }

  /** A transition at one control. There are no `values` if a variable would leave its range. */
  private evaluate(
    { pattern, guard, actions }: TransitionSyntax,
    scope: Scope,
    control: Omit<Control, "place">,
  ): { guard: NonNullable<Rule["guard"]>; builder: RuleBuilder; values?: Values } {
    if (pattern?.values?.length)
      throw new InputError("a counter automaton cannot read data values", pattern.span);
    if (pattern && pattern.event.word !== "_")
      this.context.findEvents(scope.spell(pattern.event), undefined, pattern.span);
    const terms = new LinearTerms({ places: this.counters, control });
    const condition = guard ? terms.condition(guard, scope) : TRUE;
    const builder = new RuleBuilder(this.counters, terms);
    const changed = new Map<string, bigint | boolean>();
    let isInRange = true;
    scope.unroll(actions, (action, inner) => {
      const name = inner.spell(action.target);
      const variable = this.declarations.variables.get(name);
      if (variable === undefined) return builder.act(action, inner);
      if (changed.has(name))
        throw new InputError(`\`${name}\` is assigned twice in one step`, action.target.span);
      const value = newValue(action, control.values.get(name)!, terms, inner);
      isInRange &&= typeof value === "boolean" || (value >= variable.low && value <= variable.high);
      changed.set(name, value);
    });
    return {
      guard: condition,
      builder,
      values: isInRange ? new Map([...control.values, ...changed]) : undefined,
    };
  }
}

function newValue(
  { target, operator, value }: Action,
  old: bigint | boolean,
  terms: LinearTerms,
  scope: Scope,
): bigint | boolean {
  if (typeof old === "boolean") {
    if (operator === ":=") return terms.truth(value, scope);
    throw new InputError(`\`${operator}\` needs a number`, target.span);
  }
  const number = terms.number(value, scope);
  return operator === ":=" ? number : operator === "+=" ? old + number : old - number;
}

export const counterAutomata: AutomatonKind = {
  declarations: ["initial", "final", "var", ...COUNTERS],
  build: (text, context) => new Unfolding(text, context).build(),
};
