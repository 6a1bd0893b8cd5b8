import {
  type Combination,
  constantTruth,
  evaluateCombination,
  FALSE,
  getOrCreate,
  mapAtoms,
  type Meter,
} from "@myriad/core";
import { type RunClaim, subjectOf, systemsOf, type Words } from "./claims.js";
import { meets, Semantics } from "./semantics.js";
import {
  type ChannelSystem,
  type Configuration,
  configurationKey,
  type Control,
} from "./system.js";

/** For each view but the first, the earlier view and the event that first led to it. */
export type ViewOrigins = readonly (readonly [view: number, event: string])[];

interface View {
  /** For each of the claim's other systems, where it can be after the events so far. */
  readonly sets: readonly (readonly Configuration[])[];
  readonly isSought: boolean;
  readonly after: Map<string, number | undefined>;
}

/**
 * Watches a run of a claim's subject, and tells whether it settles the claim. What it knows of the
 * events so far is a numbered view, built by the subset construction. A run starts in view 0.
 */
export class Observer {
  readonly subject: Semantics;
  readonly origins: ViewOrigins[number][] = [];
  private readonly sought: Combination<Words>;
  private readonly systems: readonly ChannelSystem[];
  private readonly others: readonly Semantics[];
  private readonly views: View[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly claim: RunClaim,
    private readonly meter: Meter,
  ) {
    const { system, sought } = subjectOf(claim);
    const { within = {} } = claim;
    this.subject = new Semantics(system, within, meter);
    this.sought = sought;
    this.systems = systemsOf(sought);
    this.others = this.systems.map((other) => new Semantics(other, within, meter));
    this.number(this.others.map((other) => silentClosure(other, other.initial())));
  }

  /** The view after a transition of the subject, or `undefined` if no sought word begins so. */
  after(view: number, transition: number): number | undefined {
    const { event } = this.subject.system.transitions[transition];
    return event === undefined ? view : this.read(view, event);
  }

  read(view: number, event: string): number | undefined {
    const { sets, after } = this.views[view];
    if (after.has(event)) return after.get(event);
    const next = this.others.map((other, at) =>
      silentClosure(
        other,
        sets[at].flatMap((configuration) => successors(other, configuration, event)),
      ),
    );
    const open = mapAtoms(this.sought, (atom): Combination<Words> => {
      return next[this.systems.indexOf(atom.system)].size === 0 ? FALSE : atom;
    });
    const known = this.views.length;
    const number = constantTruth(open) === false ? undefined : this.number(next);
    if (number === known) this.origins.push([view, event]);
    after.set(event, number);
    return number;
  }

  /** Whether a run that ends here settles the claim, given suitable channel contents. */
  maySettle(control: Control, view: number): boolean {
    if (this.claim.kind === "never") return meets(this.claim.condition, control);
    return this.views[view].isSought && this.subject.isFinal(control);
  }

  settles(configuration: Configuration, view: number): boolean {
    return (
      this.maySettle(configuration.control, view) &&
      (this.claim.kind === "never" || this.subject.accepts(configuration))
    );
  }

  private number(closures: readonly ReadonlyMap<string, Configuration>[]): number {
    this.meter.tick();
    const key = closures.map((closure) => [...closure.keys()].sort().join()).join("\n");
    return getOrCreate(this.numbers, key, () => {
      const sets = closures.map((closure) => [...closure.values()]);
      const isSought = evaluateCombination(this.sought, ({ system }) => {
        const at = this.systems.indexOf(system);
        return sets[at].some((configuration) => this.others[at].accepts(configuration));
      });
      return this.views.push({ sets, isSought, after: new Map() }) - 1;
    });
  }
}

function successors(semantics: Semantics, from: Configuration, event?: string): Configuration[] {
  const { transitions } = semantics.system;
  return semantics
    .moves(from)
    .filter(({ step }) => transitions[step.transition].event === event)
    .map(({ to }) => to);
}

function silentClosure(
  semantics: Semantics,
  seeds: readonly Configuration[],
): Map<string, Configuration> {
  const closure = new Map(seeds.map((seed) => [configurationKey(seed), seed]));
  for (const from of closure.values()) {
    for (const to of successors(semantics, from)) closure.set(configurationKey(to), to);
  }
  return closure;
}
