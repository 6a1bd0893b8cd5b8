import { type Budget, type Clause, clausesOf, InputError, Meter, not } from "@myriad/core";
import type { Lasso, Word } from "@myriad/data-words";
import type { Formula as Ltl } from "@myriad/logics";
import type { Formula as Mso } from "@myriad/logics/mso";
import { ofAutomaton, ofChoices } from "./acceptors/automata.js";
import { all, any } from "./acceptors/combinations.js";
import type { Tracks } from "./acceptors/compiled.js";
import { complementOnInfinite } from "./acceptors/complement.js";
import { dutiesOf, Sentences } from "./acceptors/sentences.js";
import { nonEmpty, trueRoles, wellNested, withinPhases } from "./acceptors/shapes.js";
import { subsets } from "./acceptors/subsets.js";
import { tableauOf } from "./acceptors/tableau.js";
import { ofTrace } from "./acceptors/traces.js";
import { Workspace } from "./acceptors/workspace.js";
import { explicitAutomaton } from "./explicit.js";
import { ofForests } from "./forests/acceptors.js";
import { ForestLanguages } from "./forests/languages.js";
import type { Acceptor, Case, Translation } from "./model/acceptor.js";
import type { NestedAutomaton } from "./model/automaton.js";
import {
  allAtoms,
  type Atom,
  casesOf,
  type Claim,
  type EmptyClaim,
  hasFormula,
  isInfinite,
  type Language,
  type Names,
} from "./model/claims.js";
import { lettersOf, tableauProps } from "./model/letters.js";
import { hasRun, type Reader, Stacks } from "./model/runs.js";

/** What no acceptor follows, because it needs a complement with several stacks. */
export interface Rest {
  /** Each must hold, if its free sets are the tracks that the acceptor's steps have. */
  readonly sentences: (readonly [Mso, Tracks])[];
  /** None of these may accept. */
  readonly avoided: Acceptor[];
}

/** Thrown where there is no place for a `Rest`. */
export class Unfollowable extends Error {}

/** Turns languages into acceptors. */
export class Translator {
  private readonly sentences: Sentences;
  private knownForests: ForestLanguages | undefined;

  /** @param trustsLockstep Whether to try plain subsets for a complement with several stacks. */
  constructor(
    readonly work: Workspace,
    private readonly trustsLockstep = true,
  ) {
    this.sentences = new Sentences(work);
  }

  get forests(): ForestLanguages {
    return (this.knownForests ??= new ForestLanguages(this.work, (atom) => this.language(atom)));
  }

  /** A language as a set of its own, or its complement among all words. */
  language(language: Language, wanted = true): Acceptor {
    const { work } = this;
    const cases = clausesOf(wanted ? language : not(language), work.meter).map((one) =>
      all(this.parts(one), work),
    );
    if (!hasFormula(language) || work.isInfinite) return any(cases, work);
    const some = all([nonEmpty(work), any(cases, work)], work);
    return wanted ? some : any([some, subsets(nonEmpty(work), false, work)], work);
  }

  /** Acceptors that together have the words of a conjunction. On the empty word, formulas are arbitrary. */
  parts({ positive, negative }: Clause<Atom>, rest?: Rest): Acceptor[] {
    const { work } = this;
    const parts: Acceptor[] = [];
    const formulas: Ltl[] = [];
    const require = (formula: Mso, tracks: Tracks = new Map()): void => {
      const acceptor = this.sentences.acceptorOf(formula, tracks);
      if (acceptor !== undefined) parts.push(acceptor);
      else if (rest === undefined) throw new Unfollowable();
      else {
        rest.sentences.push([formula, tracks]);
        parts.push({ ...all([], work), reads: this.sentences.nestingsIn(formula) });
      }
    };
    const add = (atom: Atom, wanted: boolean): void => {
      if (atom.kind === "ltl")
        formulas.push(wanted ? atom.formula : { kind: "not", operand: atom.formula });
      else if (atom.kind === "mso" && atom.expression && !work.isInfinite)
        add({ kind: "expression", expression: atom.expression }, wanted);
      else if (atom.kind === "mso") require(wanted ? atom.formula : not(atom.formula));
      else if (atom.kind === "complement" && atom.source.kind === "automaton")
        add(atom.source, !wanted);
      else if (atom.kind === "determinize" && atom.source.kind === "automaton" && !wanted)
        add(atom.source, false);
      else if (atom.kind === "complement" || atom.kind === "determinize")
        parts.push(this.language(atom.source, wanted === (atom.kind === "determinize")));
      else parts.push(wanted ? this.atom(atom) : this.complement(this.atom(atom), rest));
    };
    for (const atom of positive) add(atom, true);
    for (const atom of negative) add(atom, false);
    if (formulas.length === 0) return parts;
    const [tableau, uses] = tableauOf({ kind: "and", operands: formulas }, work);
    parts.push(tableau);
    for (const [formula, tracks] of uses.flatMap(dutiesOf)) require(formula, tracks);
    return parts;
  }

  /** A deterministic nested word automaton for the finite words of a language. */
  deterministic(language: Language): NestedAutomaton {
    const acceptor = this.language(language);
    if (acceptor.reads.length > 1)
      throw new InputError("an automaton with several nestings has no deterministic form");
    const ignoresRoles = [...allAtoms(language)].every(({ kind }) =>
      /^(automaton|complement|determinize)$/.test(kind),
    );
    return explicitAutomaton(acceptor, ignoresRoles, this.work);
  }

  private atom(atom: Atom): Acceptor {
    const { work } = this;
    switch (atom.kind) {
      case "automaton":
        return ofAutomaton(atom.automaton, work);
      case "wellNested":
        return wellNested(work);
      case "trace":
        return ofTrace(atom.word, work);
      case "ambiguous":
        return ofChoices(
          atom.source.kind === "automaton"
            ? atom.source.automaton
            : this.deterministic(atom.source),
          work,
        );
      default:
        return ofForests(this.forests.of(atom), this.forests.parts, work);
    }
  }

  private complement(acceptor: Acceptor, rest?: Rest): Acceptor {
    const { work } = this;
    if (acceptor.stacks.length <= 1)
      return work.isInfinite
        ? complementOnInfinite(acceptor, work)
        : subsets(acceptor, false, work);
    if (this.trustsLockstep && !work.isInfinite) return subsets(acceptor, false, work);
    if (rest === undefined) throw new Unfollowable();
    rest.avoided.push(acceptor);
    return { ...all([], work), reads: acceptor.reads };
  }
}

export function workspaceFor(claim: Claim, meter: Meter, names?: Names, given?: Word): Workspace {
  const { language, alphabet } = claim;
  return new Workspace(
    alphabet,
    lettersOf(language, alphabet, meter, given),
    isInfinite(claim),
    meter,
    names,
  );
}

export interface CaseOptions {
  readonly names?: Names;
  readonly rest?: Rest;
  readonly trustsLockstep?: boolean;
}

/** @throws Unfollowable */
export function caseFor(
  claim: EmptyClaim,
  clause: Clause<Atom>,
  meter: Meter,
  options: CaseOptions = {},
): Case & { work: Workspace } {
  const { phases, alphabet } = claim;
  const free = tableauProps(claim.language, alphabet);
  const lettered =
    "props" in alphabet
      ? { ...alphabet, props: alphabet.props.filter((name) => !free.includes(name)) }
      : alphabet;
  const work = workspaceFor({ ...claim, alphabet: lettered }, meter, options.names);
  for (const name of free) work.freeProps.set(name, work.newTrack());
  const parts = new Translator(work, options.trustsLockstep).parts(clause, options.rest);
  if (hasFormula(claim.language) && !work.isInfinite) parts.push(nonEmpty(work));
  if (phases === 0 || (phases !== undefined && alphabet.nestings.length > 1))
    parts.unshift(withinPhases(phases, work));
  const nestings = [...new Set(parts.flatMap(({ reads }) => reads))].sort((a, b) => a - b);
  const acceptor = all([trueRoles(nestings, work), ...parts], work);
  return { acceptor, positions: work.positionsFor(nestings), names: () => work.names(), work };
}

/** Runs the acceptor of an atom on one word. @throws Unfollowable */
function runs(claim: Claim, atom: Atom, word: Word | Lasso, meter: Meter): boolean {
  const events = "loop" in word ? [...word.prefix, ...word.loop] : word;
  const work = workspaceFor({ ...claim, language: atom }, meter, undefined, events);
  const plain = new Translator(work).language(atom);
  const acceptor = work.isInfinite || plain.stacks.length > 1 ? plain : subsets(plain, true, work);
  const cells = new Stacks<number>();
  const reader: Reader<readonly number[]> = {
    initial: acceptor.initial.map((state) => [state, ...claim.alphabet.nestings.map(() => 0)]),
    steps([state, ...stacks], tagged) {
      if (tagged === undefined) return [];
      const { event, role, nesting } = tagged;
      const [popped = 0, rest] =
        role === "return" ? cells.pop(stacks[nesting]) : [0, stacks[nesting]];
      return acceptor
        .step(state, work.position(work.letterOf(event), role), popped)
        .map(({ to, pushed, misses }) => ({
          to: [
            to,
            ...stacks.map((stack, at) =>
              at !== nesting ? stack : role === "call" ? cells.push(rest, pushed) : rest,
            ),
          ],
          misses,
        }));
    },
    accepts: ([state]) => acceptor.accepts(state),
  };
  return hasRun(reader, word, claim.alphabet, meter);
}

/** The constructions for a claim, which the independent checker takes as given. */
export function translationOf(claim: Claim, budget?: Budget | Meter): Translation {
  const meter = Meter.of(budget);
  return {
    caseOf: (index, names) =>
      caseFor(claim as EmptyClaim, casesOf(claim, meter)[index], meter, { names }),
    runs: (atom, word) => runs(claim, atom, word, meter),
  };
}
