import { and, atomsOf, clausesOf, getOrCreate, mapAtoms, not, or } from "@myriad/core";
import { type Atom, type Formula, subformulas } from "@myriad/logics/mso";
import type { Acceptor } from "../model/acceptor.js";
import { all, any, guessing } from "./combinations.js";
import { compiled, type Tracks } from "./compiled.js";
import { complementOnInfinite } from "./complement.js";
import type { Use } from "./tableau.js";
import type { Workspace } from "./workspace.js";

type Quantified = Atom & { kind: "exists" };

/** Whether a position is found within every prefix that has some others, and that ends outside all calls. */
function isBounded(variable: string, body: Formula): boolean {
  if (body.kind === "and") return body.operands.some((part) => isBounded(variable, part));
  if (body.kind === "or") return body.operands.every((part) => isBounded(variable, part));
  if (body.kind === "exists")
    return (
      body.variable !== variable && isBounded(variable, withoutMention(body.body, body.variable))
    );
  if (body.kind !== "relation" || body.left === body.right) return false;
  return body.left === variable || (body.right === variable && /^(==|edge)$/.test(body.name));
}

/** The conjuncts of a formula that are relations without a variable. */
function withoutMention(body: Formula, variable: string): Formula {
  const parts = body.kind === "and" ? body.operands : [body];
  return and(
    parts.filter(
      (part) => part.kind === "relation" && part.left !== variable && part.right !== variable,
    ),
  );
}

/** Whether a formula has its truth on each such prefix that has its free positions. */
function isLocal(formula: Formula): boolean {
  return [...subformulas(formula)].every(
    (part) =>
      part.kind !== "exists" || (part.sort === "position" && isBounded(part.variable, part.body)),
  );
}

/** Whether a formula has its truth on all but finitely many such prefixes. */
function converges(formula: Formula): boolean {
  const isFound = (part: Formula): boolean => {
    if (part.kind === "and" || part.kind === "or") return part.operands.every(isFound);
    return (
      isLocal(part) || (part.kind === "exists" && part.sort === "position" && isFound(part.body))
    );
  };
  if (formula.kind === "not") return converges(formula.operand);
  if (formula.kind === "and" || formula.kind === "or") return formula.operands.every(converges);
  if (formula.kind === "iff") return converges(formula.left) && converges(formula.right);
  return formula.kind === "call" ? converges(formula.definition.body) : isFound(formula);
}

/** Acceptors for `mso` formulas, on non-empty words. */
export class Sentences {
  private readonly edges = new Map<Formula, number[]>();

  private labelCount = 0;

  constructor(private readonly work: Workspace) {}

  /** The nestings whose edges a formula speaks of. */
  nestingsIn(formula: Formula): number[] {
    return getOrCreate(this.edges, formula, () => {
      const named = [...subformulas(formula)].filter(
        (part) => part.kind === "relation" && part.name === "edge",
      ) as (Atom & { kind: "relation" })[];
      return this.work.alphabet.nestings.flatMap(({ name }, at) =>
        named.some(({ of = name }) => of === name) ? [at] : [],
      );
    });
  }

  /** `undefined` if a universal quantifier ties several nestings together. */
  acceptorOf(formula: Formula, tracks: Tracks = new Map(), wanted = true): Acceptor | undefined {
    const { work } = this;
    const nestings = this.nestingsIn(formula);
    if (nestings.length <= 1 && (!work.isInfinite || converges(formula)))
      return compiled(wanted ? formula : not(formula), tracks, nestings[0], work);
    switch (formula.kind) {
      case "not":
        return this.acceptorOf(formula.operand, tracks, !wanted);
      case "and":
      case "or": {
        const parts = formula.operands.map((part) => this.acceptorOf(part, tracks, wanted));
        if (!parts.every((part) => part !== undefined)) return undefined;
        return ((formula.kind === "and") === wanted ? all : any)(parts, work);
      }
      case "call": {
        const { parameters, body } = formula.definition;
        return this.acceptorOf(
          body,
          new Map(parameters.map((name, at) => [name, tracks.get(formula.operands[at])!])),
          wanted,
        );
      }
      case "exists":
        return wanted ? this.existential(formula, tracks) : this.universal(formula, tracks);
      default:
        return this.acceptorOf(this.spelledOut(formula as Atom), tracks, wanted);
    }
  }

  /** An equivalence, or an edge of any nesting, as a disjunction. */
  private spelledOut(atom: Atom): Formula {
    if (atom.kind === "iff")
      return or([and([atom.left, atom.right]), and([not(atom.left), not(atom.right)])]);
    if (atom.kind !== "relation" || atom.name !== "edge" || atom.of !== undefined) return atom;
    return or(this.work.alphabet.nestings.map(({ name }) => ({ ...atom, of: name })));
  }

  private existential({ variable, sort, body }: Quantified, tracks: Tracks): Acceptor | undefined {
    const track = this.work.newTrack();
    const inner = this.acceptorOf(body, new Map(tracks).set(variable, track));
    return inner && guessing(track, sort === "position", inner, this.work);
  }

  private universal(formula: Quantified, tracks: Tracks): Acceptor | undefined {
    if (this.nestingsIn(formula).length <= 1)
      return complementOnInfinite(this.existential(formula, tracks)!, this.work);
    const cases = this.separated(formula);
    const isSeparate = (part: Formula): boolean =>
      "operands" in part && part.kind !== "call"
        ? part.operands.every(isSeparate)
        : this.nestingsIn(part).length <= 1;
    if (isSeparate(cases)) return this.acceptorOf(cases, tracks, false);
    const labels = new Map<string, Formula>();
    const plain = this.labelled(cases, new Set(), labels);
    if (!isSeparate(plain)) return undefined;
    const { work } = this;
    const guessed = [...labels.keys()].map((name) => [name, work.newTrack()] as const);
    const own = new Map([...tracks, ...guessed]);
    const parts = [...labels.values(), not(plain)].map((part) => this.acceptorOf(part, own)!);
    return guessed.reduce(
      (body, [, track]) => guessing(track, false, body, work),
      all(parts, work),
    );
  }

  /**
   * Replaces each part that has one nesting and depends on one bound position by a set, whose
   * definition goes to `labels`.
   */
  private labelled(
    formula: Formula,
    bound: ReadonlySet<string>,
    labels: Map<string, Formula>,
  ): Formula {
    return mapAtoms(formula, (atom: Atom): Formula => {
      const inner = (part: Formula, names = bound): Formula => this.labelled(part, names, labels);
      if (this.nestingsIn(atom).length === 0) return atom;
      if (atom.kind === "iff") return { ...atom, left: inner(atom.left), right: inner(atom.right) };
      const cases = this.separated(atom);
      if (cases.kind === "or" || cases.kind === "and") return inner(cases);
      const own =
        cases.kind === "exists" && this.nestingsIn(cases).length > 1
          ? { ...cases, body: inner(cases.body, new Set(bound).add(cases.variable)) }
          : cases;
      const [position, another] = [...freeIn(own)].filter((name) => bound.has(name));
      if (
        position === undefined ||
        another !== undefined ||
        this.nestingsIn(own).length !== 1 ||
        isSetIn(own, position)
      )
        return own;
      const set = `label ${this.labelCount++}`;
      const agrees: Atom = { kind: "iff", left: { kind: "member", position, set }, right: own };
      labels.set(
        set,
        not<Atom>({ kind: "exists", sort: "position", variable: position, body: not(agrees) }),
      );
      return { kind: "member", position, set };
    });
  }

  /** Moves existential quantifiers into the disjunctions that mix nestings, and past what lacks their variable. */
  private separated(formula: Formula): Formula {
    if (this.nestingsIn(formula).length <= 1 || formula.kind !== "exists") return formula;
    const opened = (part: Formula): Formula =>
      mapAtoms(part, (atom): Formula => {
        if (this.nestingsIn(atom).length <= 1) return atom;
        return atom.kind === "iff"
          ? opened(this.spelledOut(atom))
          : this.separated(this.spelledOut(atom));
      });
    const mentions = (part: Formula): boolean => freeIn(part).has(formula.variable);
    return or<Atom>(
      clausesOf<Atom>(opened(formula.body), this.work.meter).map(({ positive, negative }) => {
        const parts: Formula[] = [...positive, ...negative.map((atom) => not<Atom>(atom))];
        return and<Atom>([
          ...parts.filter((part) => !mentions(part)),
          { ...formula, body: and(parts.filter(mentions)) },
        ]);
      }),
    );
  }
}

function freeIn(formula: Formula): Set<string> {
  const names = atomsOf(formula).flatMap((atom: Atom) => {
    if (atom.kind === "iff") return [...freeIn(atom.left), ...freeIn(atom.right)];
    return "body" in atom
      ? [...freeIn(atom.body)].filter((name) => name !== atom.variable)
      : namesIn(atom);
  });
  return new Set(names);
}

function isSetIn(formula: Formula, name: string): boolean {
  return [...subformulas(formula)].some((part) => part.kind === "member" && part.set === name);
}

function namesIn(part: Formula): readonly string[] {
  if (part.kind === "relation") return [part.left, part.right];
  if (part.kind === "member") return [part.position, part.set];
  if (part.kind === "test") return part.values.map(({ position }) => position);
  return part.kind === "label" ? [part.position] : part.kind === "call" ? part.operands : [];
}

/** The sentences that say that a tableau's claims about a modality are true, with their free sets. */
export function dutiesOf({ modality, sets, holds, fails }: Use): [Formula, Tracks][] {
  const { position, body } = modality;
  const claimed = "claimed at";
  return (
    [
      [holds, not(body)],
      [fails, body],
    ] as const
  ).flatMap(([track, breach]): [Formula, Tracks][] => {
    const tracks = new Map([
      ...modality.sets.map((name, at) => [name, sets[at]] as const),
      [claimed, track],
    ]);
    const broken = and<Atom>([{ kind: "member", position, set: claimed }, breach]);
    return track === 0n
      ? []
      : [
          [
            not<Atom>({ kind: "exists", sort: "position", variable: position, body: broken }),
            tracks,
          ],
        ];
  });
}
