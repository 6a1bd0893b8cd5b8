import { BudgetExhausted, type Meter, Race, range, type Strategy } from "@myriad/core";
import { type Lasso, normalizeLasso, normalizeWord, type Word } from "@myriad/data-words";
import { type Case, casesOf } from "../model/cases.js";
import { behavioursOf, type EmptinessClaim } from "../model/claims.js";
import { type Split, splitOf } from "../model/copies.js";
import type { Antichains, Evidence, Generator, Reading } from "../model/evidence.js";
import { isInLanguage } from "../model/readings.js";
import { Space } from "../model/space.js";
import { ThreadSystem } from "../model/system.js";
import { neverEnds, type TokenNet, tokenNetOf, type TokenStep } from "../model/tokens.js";
import { congruencesOf } from "./congruences.js";
import type { Pruning } from "./finite.js";
import { courseOf, type Path } from "./paths.js";
import { read, replay, search } from "./reading.js";
import { domainOf, tryShortWords } from "./short-words.js";
import { Speller } from "./spelling.js";
import { rulesOf, searchTokens, spellTokens } from "./tokens.js";
import { finish, rationed } from "./turns.js";

export interface SearchOptions {
  /** The work after which a search on an undecidable claim gives up. @defaultValue a few seconds' */
  readonly searchWork?: number;
  /** On finite words. Only a benchmark has a use for less. @defaultValue "invariants" */
  readonly pruning?: Pruning;
}

export type Answer = { readonly method: "thread-saturation" | "token-net" } & (
  | { readonly verdict: "holds" | "fails"; readonly evidence?: Evidence }
  | { readonly verdict: "unknown"; readonly reason: string }
);

type Witness = Reading | Generator;

export const SEARCH_WORK = 2_000_000;
const ROUNDS_SHOWN = 4;

/** One disjunct of a claim's language, with all the searches that can say something about it. */
class CaseSearch {
  proof: Antichains["cases"][number] | undefined;
  isEmpty = false;
  readonly net: TokenNet | undefined;
  private readonly system: ThreadSystem;
  private readonly split: Split | undefined;
  private readonly work: number;

  constructor(
    private readonly claim: EmptinessClaim,
    private readonly given: Case,
    private readonly index: number,
    private readonly meter: Meter,
    private readonly options: SearchOptions,
  ) {
    this.work = options.searchWork ?? SEARCH_WORK;
    this.system = new ThreadSystem(given, meter);
    this.split = this.system.relaxation ? splitOf(given, meter) : undefined;
    this.net = this.split && tokenNetOf(this.split, meter);
  }

  /** What takes the case outside the decidable classes. */
  get obstacle(): string | undefined {
    return this.system.relaxation ?? this.system.liveness;
  }

  /** The search for short words begins once an obstacle shows. With `pdl` that may take too long. */
  *run(): Strategy<Witness> {
    const { claim, given, meter, split, work } = this;
    const race = new Race<Witness>(meter).enter(this.saturate());
    let isSearching = false;
    const patience = given.pdl ? meter.work + work / 16 : Infinity;
    while (!this.isEmpty) {
      if (!isSearching && (this.obstacle !== undefined || meter.work > patience)) {
        isSearching = true;
        const words = split
          ? this.tryTokens(split)
          : tryShortWords(claim, given, (word) => this.attempt(word), meter);
        race.enter(rationed(words, meter, work / 2));
      }
      if (race.isOver) break;
      const witness = race.run(1);
      if (witness !== undefined) return witness;
      yield;
    }
    return undefined;
  }

  /** Decides the case on its net. */
  async count(): Promise<Reading | undefined> {
    const { net, endings, steps } = this.net!;
    const congruences = congruencesOf(this.net!, this.meter);
    const open = endings.filter((_, at) => congruences[at] === null);
    if (open.length === 0) {
      [this.isEmpty, this.proof] = [true, { kind: "tokens", congruences }];
      return undefined;
    }
    const { decide } = await import("@myriad/counter-systems");
    const answer = await decide(neverEnds(net, open), this.meter);
    if (answer.verdict === "unknown")
      throw new BudgetExhausted(answer.exhausted ?? "time", answer.reason);
    const { verdict, evidence } = answer;
    if (verdict === "holds") {
      [this.isEmpty, this.proof] = [true, evidence && { kind: "tokens", congruences, evidence }];
      return undefined;
    }
    if (evidence?.kind !== "run") throw new Error("a failure has no run");
    const taken = Array.from(
      rulesOf(evidence.run.steps),
      (rule) => (this.meter.tick(), steps[rule]),
    );
    return finish(this.attemptTokens(taken), this.meter);
  }

  private attempt(word: Word | Lasso): Strategy<Reading> {
    const renaming = domainOf(this.claim);
    const plain = "loop" in word ? normalizeLasso(word, renaming) : normalizeWord(word, renaming);
    return replay(this.claim, plain, this.meter, this.work / 16);
  }

  private *attemptTokens(steps: readonly TokenStep[]): Strategy<Reading> {
    const reading = yield* this.attempt(
      spellTokens(this.split!, this.system.events, steps, this.meter),
    );
    if (reading === undefined) throw new Error("a word of a split did not replay");
    return reading;
  }

  private *tryTokens(split: Split): Strategy<Reading> {
    const steps = yield* searchTokens(split, this.meter);
    return steps && (yield* this.attemptTokens(steps));
  }

  private *saturate(): Strategy<Witness> {
    const { system, meter } = this;
    const space = new Space(system, meter);
    const mayStop = (): boolean =>
      system.liveness !== undefined ||
      (system.relaxation !== undefined && !system.dropsBranchesOnly);
    const found = yield* rationed(
      search(space, meter, this.options.pruning),
      meter,
      this.work,
      mayStop,
    );
    if (found?.kind !== "antichain") return found && (yield* this.witnessOf(space, found));
    [this.isEmpty, this.proof] = [true, found];
    return undefined;
  }

  private *witnessOf(space: Space, path: Path): Strategy<Witness> {
    const { steps, loop } = path;
    const speller = new Speller(space, this.meter);
    const prefix = speller.spell(steps.slice(0, loop));
    const rounds = range(loop === undefined ? 0 : ROUNDS_SHOWN).map(() =>
      speller.spell(steps.slice(loop)),
    );
    const lassos = [1, 2].flatMap((length) =>
      range(rounds.length + 1 - length).map((at) => ({
        prefix: [prefix, ...rounds.slice(0, at)].flat(),
        loop: rounds.slice(at, at + length).flat(),
      })),
    );
    for (const word of loop === undefined ? [prefix] : lassos) {
      const reading = yield* this.attempt(word);
      if (reading !== undefined) return reading;
    }
    if (this.system.relaxation !== undefined) return undefined;
    if (loop === undefined) throw new Error("a word of a thread system did not replay");
    const course = courseOf(space, path);
    return {
      kind: "generator",
      case: this.index,
      course,
      opening: { prefix, rounds: rounds.slice(0, -1) },
    };
  }
}

/** Decides emptiness where the cases are exact, and elsewhere searches for a fixed amount of work. */
export async function decideEmptiness(
  claim: EmptinessClaim,
  meter: Meter,
  options: SearchOptions,
): Promise<Answer> {
  let method: Answer["method"] = "thread-saturation";
  const searches = casesOf(claim, meter).map(
    (one, at) => new CaseSearch(claim, one, at, meter, options),
  );
  const hasEmptyWord =
    claim.words === "finite" && !behavioursOf(claim.language).some((one) => "formula" in one);
  const nothing = hasEmptyWord ? finish(read(claim, [], meter, Infinity), meter) : undefined;
  if (nothing && isInLanguage(claim, [], nothing.readings))
    return { method, verdict: "fails", evidence: nothing };
  const race = new Race<Witness>(meter);
  for (const one of searches) if (!one.net) race.enter(one.run());
  const witness = race.run();
  if (witness !== undefined) return { method, verdict: "fails", evidence: witness };
  for (const one of searches.filter(({ net }) => net)) {
    method = "token-net";
    const found = await one.count();
    if (found !== undefined) return { method, verdict: "fails", evidence: found };
  }
  const open = searches.find(({ isEmpty }) => !isEmpty);
  if (open !== undefined) {
    const reason = `${open.obstacle}, which is outside the decidable classes; a search of fixed length found neither a word nor a proof`;
    return { method, verdict: "unknown", reason };
  }
  const cases = searches.flatMap(({ proof }) => proof ?? []);
  if (cases.length < searches.length) return { method, verdict: "holds" };
  return { method, verdict: "holds", evidence: { kind: "antichains", cases, runs: nothing?.runs } };
}
