import { and, getOrCreate, type Meter, not, or, TRUE } from "@myriad/core";
import type { Path, Pdl, PdlAtom } from "@myriad/logics/pdl";
import { endingIn, unnested, walkOf } from "../model/walks.js";
import type { Variable } from "../width/connectives.js";
import { msoOfPdl } from "./pdl-to-mso.js";
import type { Sentence, Sentences, Test } from "./sentences.js";

function isWalkable(path: Path): boolean {
  if ("paths" in path) return path.kind !== "intersection" && path.paths.every(isWalkable);
  return !("path" in path) || isWalkable(path.path);
}

function converseOf(path: Path): Path {
  if (path.kind === "converse") return path.path;
  if (!("paths" in path)) return { kind: "converse", path };
  const paths = path.paths.map(converseOf);
  return { kind: path.kind, paths: path.kind === "sequence" ? paths.reverse() : paths };
}

/** A formula for the same events that brings an intersection closer to being a loop, if there is one. */
function loosened(atom: PdlAtom & { kind: "diamond" | "loop" }): Pdl | undefined {
  const { path } = atom;
  if (path.kind === "converse")
    return "paths" in path.path || path.path.kind === "converse"
      ? { ...atom, path: converseOf(path.path) }
      : undefined;
  if (!("paths" in path)) return undefined;
  const each = path.paths.map((part): Pdl => ({ ...atom, path: part }));
  if (path.kind === "union" || each.length === 1) return or(each);
  if (atom.kind === "loop") return path.kind === "intersection" ? and(each) : undefined;
  if (path.kind === "sequence")
    return path.paths.reduceRight(
      (body: Pdl, part) => ({ kind: "diamond", path: part, body }),
      atom.body,
    );
  const [there, ...rest] = path.paths;
  const back: Path = {
    kind: "converse",
    path: rest.length === 1 ? rest[0] : { ...path, paths: rest },
  };
  return { kind: "loop", path: { kind: "sequence", paths: [endingIn(there, atom.body), back] } };
}

/**
 * Events claim that modal parts hold, or fail, as far as the sentence needs that, and walkers check
 * the claims. An unclaimed part counts against the sentence, so no truth value is guessed in vain.
 */
class Claims {
  private readonly variables: Variable[] = [];
  private readonly checks: Sentence[] = [];
  private readonly known = [new Map<Pdl, Test>(), new Map<Pdl, Test>()];

  constructor(
    private readonly sentences: Sentences,
    private readonly chosen: ReadonlyMap<string, number>,
  ) {}

  /** A test that only events pass at which the formula has the given truth value. */
  test(formula: Pdl, wanted: boolean): Test {
    if (formula.kind === "not") return this.test(formula.operand, !wanted);
    if ("operands" in formula)
      return ((formula.kind === "and") === wanted ? and : or)(
        formula.operands.map((part) => this.test(part, wanted)),
      );
    if (formula.kind === "diamond" || formula.kind === "loop")
      return getOrCreate(this.known[Number(wanted)], formula, () => this.claim(formula, wanted));
    const set = formula.kind === "label" ? this.chosen.get(formula.name) : undefined;
    const test = set === undefined ? (formula as Test) : ({ kind: "in", set } as const);
    return wanted ? test : not(test);
  }

  close(sentence: Sentence): Sentence {
    return this.variables.reduce(
      (body: Sentence, variable) => ({ kind: "exists", variable, body }),
      and([sentence, ...this.checks]),
    );
  }

  private claim(atom: PdlAtom & { kind: "diamond" | "loop" }, wanted: boolean): Test {
    const { sentences } = this;
    const simpler = isWalkable(atom.path) ? undefined : loosened(atom);
    if (simpler !== undefined) return this.test(simpler, wanted);
    const variable = sentences.variable(true);
    const claimed: Test = { kind: "in", set: variable.index };
    this.variables.push(variable);
    if (isWalkable(atom.path)) {
      const walk = walkOf(atom.kind === "loop" ? atom.path : flattened(atom));
      const tests = new Map<Pdl, Test>();
      for (const { test = TRUE } of walk.stays.flat())
        tests.set(test, wanted ? this.test(test, true) : not(this.test(test, false)));
      this.checks.push({
        kind: "walk",
        set: variable.index,
        walk,
        tests,
        wanted,
        loops: atom.kind === "loop",
      });
      return claimed;
    }
    const x = sentences.variable(false);
    const names = new Map([...this.chosen].map(([name, set]) => [name, `chosen${set}`]));
    const known = Object.fromEntries([...this.chosen.values()].map((set) => [`chosen${set}`, set]));
    const truth = sentences.ofMso(msoOfPdl(atom, names), { ...known, x: x.index });
    const isClaimed: Sentence = { kind: "is", x: x.index, test: claimed };
    const isWrong = and([isClaimed, wanted ? not(truth) : truth]);
    this.checks.push(not(sentences.exists(x, isWrong)));
    return claimed;
  }
}

function flattened({ path, body }: PdlAtom & { kind: "diamond" }): Path {
  if (body.kind !== "diamond" || !isWalkable(body.path)) return endingIn(path, body);
  return { kind: "sequence", paths: [path, flattened(body)] };
}

export function sentenceOfPdl(whole: Pdl, sentences: Sentences, meter: Meter): Sentence {
  const translate = (
    formula: Pdl,
    wanted: boolean,
    chosen: ReadonlyMap<string, number>,
  ): Sentence => {
    if (formula.kind === "not") return translate(formula.operand, !wanted, chosen);
    if ("operands" in formula)
      return ((formula.kind === "and") === wanted ? and : or)(
        formula.operands.map((part) => translate(part, wanted, chosen)),
      );
    if (formula.kind === "choose") {
      const variables = formula.names.map(() => sentences.variable(true));
      const more = new Map([
        ...chosen,
        ...formula.names.map((name, at) => [name, variables[at].index] as const),
      ]);
      const some = variables.reduce(
        (body, one) => sentences.exists(one, body),
        translate(formula.body, true, more),
      );
      return wanted ? some : not(some);
    }
    if (formula.kind !== "count" && formula.kind !== "somewhere")
      throw new RangeError("a sentence is a combination of `E` and `A`");
    const [counted, most, isFew]: [Pdl, number, boolean] =
      formula.kind === "count"
        ? [{ kind: "label", name: formula.name }, formula.most, wanted]
        : [formula.body, 0, !wanted];
    const claims = new Claims(sentences, chosen);
    const test = isFew ? not(claims.test(counted, false)) : claims.test(counted, true);
    const few: Sentence = { kind: "count", test, most };
    return claims.close(isFew ? few : not(few));
  };
  return translate(unnested(whole, meter), true, new Map());
}
