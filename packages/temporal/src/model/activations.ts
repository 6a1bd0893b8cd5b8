import { getOrCreate, type Meter } from "@myriad/core";
import type { DataValue } from "@myriad/data-words";
import {
  arityOf,
  beforeStart,
  fire,
  type Firing,
  summarize,
  type Transition,
} from "@myriad/register-automata/model";
import { Circuit } from "./circuit.js";
import { negation } from "./formulas.js";
import { Inspector, type Treatment } from "./inspector.js";
import {
  type Frame,
  ghostsOf,
  type Local,
  namesIn,
  renameLocal,
  reveal,
  revealedIn,
  type Revelation,
  revelations,
  viewOf,
} from "./locals.js";
import {
  conditionsOf,
  constantsOf,
  type PushdownClaim,
  stepWithStack,
  type View,
} from "./pushdown.js";
import { Supply } from "./supply.js";
import { Tableau } from "./tableau.js";
import { has, renameAll, type Renaming, tuples, Values } from "./values.js";

/** A frame and a local state, each as text. */
export type Situation = readonly [frame: string, local: string];

/** An "exit" pops, and its target still has the old frame. A "call" pushes one pending cell. */
export interface StackStep {
  readonly kind: "skip" | "exit" | "call";
  readonly to: Situation;
  readonly misses: bigint;
  readonly firing?: Firing;
  readonly rename: Renaming;
}

export interface Return {
  readonly to: Situation;
  /** From the names of the exit to those of the caller, which `rename` takes on to the target's. */
  readonly lift: Renaming;
  readonly rename: Renaming;
}

type Observation = { readonly to: Local["observer"]; readonly misses: bigint };

const NOTHING: Revelation = new Map();

/**
 * A register pushdown system as a plain one, step by step. An activation knows only the values
 * that it was entered with. A fresh value differs from all buried ones, so on return there is one
 * way to fit it to the caller's values; a value from outside may be any that the caller had hidden.
 * After Takata, Senda and Seki, Reduction of Register Pushdown Systems with Freshness Property to
 * Pushdown Systems in LTL Model Checking, 2022.
 */
export class Activations {
  readonly values: Values;
  /** Set once a value from outside has been kept. */
  keptLooseValue = false;
  private readonly supply: Supply;
  private readonly inspector: Inspector;
  private readonly circuit?: Circuit;
  private readonly tableau?: Tableau;
  private readonly observations = new Map<string, readonly Observation[]>();
  private readonly frames = new Map<string, Frame>();
  private readonly pushes = new Map<string, string>();

  constructor(
    readonly claim: PushdownClaim,
    readonly treatment: Treatment,
    private readonly meter: Meter,
  ) {
    this.values = new Values(constantsOf(claim));
    this.supply = new Supply(
      claim.automaton.skeleton,
      claim.kind === "reads" ? claim.word : [],
      this.values,
      meter,
    );
    this.inspector = new Inspector(claim, treatment, this.values, meter);
    this.circuit =
      claim.kind === "runs" ? new Circuit(negation(claim.formula), false, meter) : undefined;
    this.tableau = this.circuit && new Tableau(this.circuit, meter);
  }

  /** Whether the claim is about infinite runs, and else about reaching a goal. */
  get seeksCycle(): boolean {
    return this.claim.kind === "runs" || this.claim.kind === "terminating";
  }

  /** Whether no run has been left out so far. */
  get isComplete(): boolean {
    return !(this.inspector.usesTables && this.keptLooseValue);
  }

  *starts(): Generator<StackStep> {
    const { skeleton, bottom } = this.claim.automaton;
    const frame = JSON.stringify([0, null, this.inspector.emptyTables]);
    const observer = this.tableau?.initial ?? 0;
    const before: Local = {
      configuration: beforeStart(skeleton),
      observer,
      pending: bottom ? [bottom] : [],
      seen: [],
      loose: [],
    };
    for (const [index, start] of skeleton.starts.entries()) {
      for (const { firing, isOld, noted } of this.supply.draws(
        start,
        index,
        [],
        before,
        [],
        NOTHING,
      )) {
        const configuration = fire(skeleton, before.configuration, start, firing, isOld);
        if (configuration)
          yield { ...this.arrive("skip", frame, { ...noted(0), configuration }), firing };
      }
    }
  }

  isGoal(situation: Situation): boolean {
    const { claim, inspector } = this;
    const [frame, local] = this.read(situation);
    if (local.pending.length > 0 || this.seeksCycle) return false;
    if (inspector.isUnwinding(local)) return inspector.hasUnwound(frame, local);
    if (claim.kind === "reads" && local.observer !== claim.word.length) return false;
    return (
      inspector.truthOf(conditionsOf(claim)[0], frame, local) ?? this.treatment.kind === "blind"
    );
  }

  *steps(situation: Situation): Generator<StackStep> {
    const { inspector, values } = this;
    const [frame, local] = this.read(situation);
    if (local.pending.length > 0) return yield this.call(situation);
    for (const { pops, next } of inspector.unwindings(frame, local))
      yield this.arrive(pops ? "exit" : "skip", situation[0], next);
    if (inspector.isUnwinding(local)) return;
    const { automaton } = this.claim;
    const held = [...ghostsOf(frame[0], values), ...namesIn(local, values)];
    const revealed = revealedIn(local, held);
    const unknown = [...new Set(held)].filter((name) => !revealed.has(name));
    for (const index of summarize(automaton.skeleton).outgoing[local.configuration.location]) {
      const [transition, { top }] = [
        automaton.skeleton.transitions[index],
        automaton.actions[index],
      ];
      if (top !== undefined && top.symbol !== frame[1]?.[0]) continue;
      const observations = this.observe(frame, local, transition);
      for (const given of observations.length === 0 ? [] : this.readable(transition, local, held)) {
        for (const revelation of revelations(this.supply.debuts(given, local.observer), unknown)) {
          const source = reveal(frame, local, revelation, values);
          const gone = new Map([...revelation, ...revealed]);
          for (const { firing, isOld, noted } of this.supply.draws(
            transition,
            index,
            given,
            source,
            held,
            gone,
          )) {
            const result = stepWithStack(automaton, viewOf(frame, source, values), firing, isOld);
            if (result === undefined) continue;
            const next = {
              ...noted(top ? frame[1]![1].length : 0),
              configuration: result.configuration,
              pending: result.pushed,
            };
            for (const { to, misses } of observations)
              yield {
                ...this.arrive(
                  top?.pops ? "exit" : "skip",
                  situation[0],
                  { ...next, observer: to },
                  revelation,
                ),
                misses,
                firing,
              };
          }
        }
      }
    }
  }

  /** Where an exit leads, for a caller whose pending cell it pops. */
  *returns(situation: Situation, exitText: string): Generator<Return> {
    const { values } = this;
    const [frame, caller] = this.read(situation);
    const exit = JSON.parse(exitText) as Local;
    const ghosts = ghostsOf(frame[0], values);
    const passed = this.passedBy(frame, caller);
    const known = revealedIn(caller, ghosts);
    const hidden = this.inspector.usesTables
      ? []
      : ghosts.filter((value) => !passed.includes(value) && !known.has(value));
    const inherited = ghostsOf(passed.length, values);
    const born = namesIn(exit, values).filter((value) => !inherited.includes(value));
    const learnt = revealedIn(exit, passed);
    const identities = (chosen: readonly DataValue[]): DataValue[] => [
      ...values.newOptions([...ghosts, ...passed, ...chosen]),
      ...(exit.loose.includes(born[chosen.length])
        ? hidden.filter((value) => !chosen.includes(value))
        : []),
    ];
    for (const chosen of tuples(born.length, identities)) {
      const lift: Renaming = (value) =>
        values.isConstant(value)
          ? value
          : (passed[inherited.indexOf(value)] ?? chosen[born.indexOf(value)]);
      const lifted = renameLocal(exit, lift);
      for (const matched of revelations(
        exit.loose.filter((value) => values.isConstant(value)),
        hidden.filter((value) => !chosen.includes(value)),
      )) {
        this.meter.tick();
        const loose = lifted.loose.filter((value) => !has([...ghosts, ...matched.values()], value));
        const revelation = new Map([...learnt, ...matched]);
        const joined = { ...lifted, loose: [...caller.loose, ...loose], revealed: caller.revealed };
        yield {
          ...this.arrive(
            "skip",
            situation[0],
            reveal(frame, joined, revelation, values),
            revelation,
          ),
          lift,
        };
      }
    }
  }

  /** What a return needs to know of its caller. */
  returnAddress(situation: Situation): string {
    return JSON.stringify([situation[0], this.passedBy(...this.read(situation))]);
  }

  view(situation: Situation): View {
    return viewOf(...this.read(situation), this.values);
  }

  private read([frame, local]: Situation): [Frame, Local] {
    return [this.frameOf(frame), JSON.parse(local) as Local];
  }

  private frameOf(text: string): Frame {
    return getOrCreate(this.frames, text, () => JSON.parse(text) as Frame);
  }

  private passedBy(frame: Frame, local: Local): DataValue[] {
    const visible = namesIn(local, this.values);
    const memory =
      this.treatment.kind === "tables" && this.inspector.usesTables ? this.treatment.memory : 0;
    const buried = ghostsOf(frame[0], this.values).filter((value) => !visible.includes(value));
    return [...visible, ...buried.slice(0, memory)];
  }

  private call(situation: Situation): StackStep {
    const [frame, local] = this.read(situation);
    const [cell, ...pending] = local.pending;
    const passed = this.passedBy(frame, local);
    const enter = this.values.renaming(passed);
    const inner = getOrCreate(this.pushes, JSON.stringify([cell, passed]) + situation[0], () =>
      JSON.stringify([
        passed.length,
        [cell[0], renameAll(cell[1], enter)],
        this.inspector.tablesAfter(frame, cell, passed),
      ]),
    );
    const entered = renameLocal({ ...local, pending, loose: [], revealed: undefined }, enter);
    return { ...this.arrive("call", inner, entered), rename: enter };
  }

  /** The values that the event of a transition can have. */
  private readable(
    transition: Transition,
    { observer }: Local,
    held: readonly DataValue[],
  ): Iterable<readonly DataValue[]> {
    const { claim, values } = this;
    const { skeleton } = claim.automaton;
    const arity = arityOf(skeleton, transition);
    if (claim.kind !== "reads" || transition.event === null)
      return tuples(arity, (chosen) => values.options([...held, ...chosen]));
    const event = claim.word[observer as number];
    return event?.name === skeleton.events[transition.event].name && event.values.length === arity
      ? [event.values]
      : [];
  }

  /** What the observer makes of a step from a configuration. */
  private observe(frame: Frame, local: Local, { event }: Transition): readonly Observation[] {
    const { claim, circuit, tableau } = this;
    const { observer } = local;
    if (claim.kind === "reads")
      return [{ to: Number(observer) + Number(event !== null), misses: -1n }];
    if (claim.kind !== "runs") return [{ to: observer, misses: this.seeksCycle ? 0n : -1n }];
    const truths = circuit!.atoms.map((atom) =>
      this.inspector.truthOf(claim.conditions[(atom as { name: string }).name], frame, local),
    );
    return getOrCreate(this.observations, `${observer} ${truths}`, () =>
      tableau!.steps(`${observer}`, truths),
    );
  }

  /** @param revelation What has already been applied to `local`. */
  private arrive(
    kind: StackStep["kind"],
    frame: string,
    local: Local,
    revelation = NOTHING,
  ): StackStep {
    const { values } = this;
    const [ghosts, top] = this.frameOf(frame);
    const normalize = values.renaming([...ghostsOf(ghosts, values), ...namesIn(local, values)]);
    const normal = renameLocal(local, normalize);
    const { configuration, observer, pending, seen, revealed } = normal;
    const loose = this.supply.looseIn(normal);
    this.keptLooseValue ||= loose.length > 0;
    const matters = top !== null && !this.inspector.usesTables;
    const text = JSON.stringify({
      configuration,
      observer,
      pending,
      seen,
      loose: matters ? loose : [],
      revealed,
    });
    this.meter.tick(8 + (text.length >> 2));
    return {
      kind,
      to: [frame, text],
      misses: -1n,
      rename: (value) => revelation.get(value) ?? normalize(value),
    };
  }
}
