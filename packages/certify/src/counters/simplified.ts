import type { Meter } from "@myriad/core";
import {
  alternativesOf,
  arcsAt,
  type Certificate,
  entriesOf,
  type Goal,
  type Net,
  NetEditor,
  deadlock,
  type Rule,
  type Simplification,
  spelledOut,
} from "@myriad/counter-systems/model";
import { ensure, isIndex, reject } from "../certification.js";
import { checkDiagram } from "./diagram.js";
import { checkRefutation } from "./equation.js";
import { checkStates } from "./states.js";

/** Says whether each step is allowed: if the goal could be reached before it, it still can. */
class Referee {
  private readonly keepsDeadlocks: boolean;

  constructor(private readonly editor: NetEditor) {
    this.keepsDeadlocks = editor.goal === "deadlock";
  }

  allows(step: Simplification): boolean {
    switch (step.kind) {
      case "constants":
        return true;
      case "starved": {
        const users = step.places.map((place) => this.users(place));
        const waiting = this.editor.needingMore(step.places);
        return users.flat().every(({ index, delta }) => delta <= 0n || waiting.has(index));
      }
      case "forget":
        return (
          this.isFree(step.place) &&
          (!this.keepsDeadlocks || this.neverStops(step.place, step.twin))
        );
      case "idle":
        return (
          !this.keepsDeadlocks &&
          entriesOf(this.rule(step.rule).delta).every(
            ([place, change]) => change < 0n && this.isFree(place),
          )
        );
      case "dominated": {
        const [worse, better] = [this.rule(step.rule), this.rule(step.by)];
        const needsLess = entriesOf(better.needs).every(
          ([place, count]) => count <= arcsAt(worse, place)[0],
        );
        return (
          step.rule !== step.by &&
          !better.guard &&
          needsLess &&
          `${worse.delta}` === `${better.delta}`
        );
      }
      case "fuse":
        return this.isFree(step.place) && this.canFuse(step.place);
      default:
        return false;
    }
  }

  private rule(index: number): Rule {
    return (
      (isIndex(index, this.editor.rules.length) && this.editor.rules[index]) ||
      reject("a step names no rule")
    );
  }

  private users(place: number): { index: number; rule: Rule; needs: bigint; delta: bigint }[] {
    const { touching } = this.editor;
    ensure(isIndex(place, touching.length) && touching[place], "a step names no place");
    return [...touching[place]].map((index) => {
      const [needs, delta] = arcsAt(this.rule(index), place).map(BigInt);
      return { index, rule: this.rule(index), needs, delta };
    });
  }

  private isFree(place: number): boolean {
    return isIndex(place, this.editor.touching.length) && !this.editor.isObserved(place);
  }

  private start(place: number): bigint {
    return BigInt(this.editor.net.places[place].least);
  }

  /** It never falls below what any rule needs, or it keeps a fixed lead over a twin that is needed as much. */
  private neverStops(place: number, twin: number | undefined): boolean {
    const users = this.users(place);
    if (twin === undefined) {
      const most = users.reduce((all, { needs }) => (needs > all ? needs : all), 0n);
      return (
        this.start(place) >= most &&
        users.every(({ needs, delta }) => delta >= 0n || needs + delta >= most)
      );
    }
    const lead = this.start(place) - this.start(twin);
    const inStep = [...users, ...this.users(twin)].every(
      ({ rule }) => BigInt(arcsAt(rule, place)[1]) === BigInt(arcsAt(rule, twin)[1]),
    );
    return (
      twin !== place &&
      inStep &&
      users.every(
        ({ rule, needs }) => needs === 0n || BigInt(arcsAt(rule, twin)[0]) + lead >= needs,
      )
    );
  }

  /** Unseen, either each emptying rule can follow its token at once, or each filling rule can wait until it is needed. */
  private canFuse(place: number): boolean {
    const users = this.users(place);
    const filling = users.filter(({ needs, delta }) => needs === 0n && delta === 1n);
    const emptying = users.filter(({ needs, delta }) => needs === 1n && delta === -1n);
    if (
      this.start(place) !== 0n ||
      filling.length + emptying.length < users.length ||
      emptying.length === 0
    )
      return false;
    const isUnseen = ({ guard, delta }: Rule): boolean =>
      !guard && entriesOf(delta).every(([other]) => this.isFree(other));
    if (emptying.every(({ rule }) => isUnseen(rule) && rule.needs.length === 2)) return true;
    const onlyFills = (rule: Rule): boolean =>
      entriesOf(rule.delta).every(([other, change]) => other === place || change < 0n) &&
      entriesOf(rule.needs).every(([other, count]) => BigInt(arcsAt(rule, other)[1]) === -count);
    if (!filling.every(({ rule }) => isUnseen(rule) && onlyFills(rule))) return false;
    if (!this.keepsDeadlocks) return true;
    const [{ index, rule }] = filling;
    const isOwn = (input: number): boolean =>
      this.users(input).every((user) => user.index === index || user.needs === 0n);
    return (
      filling.length === 1 &&
      rule.needs.length > 0 &&
      entriesOf(rule.needs).every(([input]) => isOwn(input))
    );
  }
}

/** Takes the user's net through each step, and checks the proof on what is left. */
export function checkSimplified(
  given: Net,
  goal: Goal,
  { steps, proof }: Certificate & { kind: "simplified" },
  meter: Meter,
): void {
  const spelled =
    spelledOut(given) ?? reject("the net's faults and starts cannot be written as rules");
  // A fault or a supply is no step, so it must not hide a deadlock.
  const editor = new NetEditor(
    spelled.net,
    goal === "deadlock" && spelled.extras.length > 0 ? deadlock(given) : goal,
  );
  const referee = new Referee(editor);
  for (const step of steps) {
    meter.tick(4);
    ensure(referee.allows(step), `a step of kind ${step.kind} is not allowed`);
    editor.apply(step);
  }
  const { net, condition } = editor.result();
  if (proof.kind === "equation") checkRefutation(net, condition, proof, meter);
  else if (proof.kind === "diagram") checkDiagram(net, condition, proof, meter);
  else if (proof.kind === "cases") {
    alternativesOf(condition).forEach((part, at) => {
      const own = proof.cases[at];
      ensure(own?.kind === "simplified", "an alternative of the goal has no proof");
      checkSimplified(net, part, own, meter);
    });
  } else checkStates({ kind: "never", net, condition }, proof, meter);
}
