import { getOrCreate, type Meter, range } from "@myriad/core";
import type { Formula } from "@myriad/logics/mso";
import type { Case } from "./cases.js";
import { ClassMachine, type Label } from "./classes/machine.js";
import type { Part } from "./classes/part.js";
import { doubtAbout, isBeyondNets, partOf } from "./classes/parts.js";
import { repeatsPart } from "./classes/per-value.js";
import { Blocks } from "./logic/blocks.js";
import type { Geometry } from "./logic/circuit.js";
import { type Roles, seesClasses, SentencePart } from "./logic/classes.js";
import { Fragments } from "./logic/fragments.js";
import { Plane, seesPlane } from "./logic/plane.js";
import { POSITIONS, type Sign } from "./model/relations.js";
import { seesChain } from "./logic/seams.js";
import { candidateOf } from "./logic/sweep.js";
import { signatureOf, Theory } from "./logic/theory.js";
import { seesRanks } from "./model/language.js";
import type { Candidate, Translation } from "./nets/translation.js";

/** So many blocks leave room to keep any two apart. */
const MANY_BLOCKS = 24;

/** One way to translate a case. Unless it `onlyFinds`, a graph that misses its goal proves the case empty. */
export interface Row {
  /** Unique within the case, and stored in evidence. */
  readonly name: string;
  readonly method: string;
  /** Whether it is sure to settle the case, provided that the automata which have to reject are deterministic. */
  readonly decides: boolean;
  readonly onlyFinds?: boolean;
  build(meter: Meter): Translation;
}

export interface Plan {
  readonly rows: readonly Row[];
  /** Why no row decides the case. */
  readonly obstacle?: string;
  /** Absent if the case has nothing but automata that a class machine reads as they are. */
  readonly theory?: (meter: Meter) => Theory;
}

type Uses = ReadonlyMap<number, ReadonlySet<Sign>>;

export const covers = (sees: Geometry["sees"], uses: Uses): boolean =>
  [...uses].every(([dimension, signs]) => [...signs].every((sign) => sees(dimension, sign)));

function describe(uses: Uses): string {
  const SPELLINGS = { equality: "~", order: "<", next: "nextValue", nextSame: "nextSame" };
  const parts = [...uses]
    .sort(([a], [b]) => a - b)
    .map(([dimension, signs]) => {
      const atoms = [...signs]
        .sort()
        .map((sign) => (sign === "next" && dimension < 0 ? sign : SPELLINGS[sign]));
      const noun =
        dimension < 0 ? "positions" : dimension === 0 ? "values" : `values number ${dimension + 1}`;
      return `${atoms.map((atom) => `\`${atom}\``).join(", ")} on ${noun}`;
    });
  return parts.join(" with ");
}

function whyUndecided(uses: Uses, isLinear: (dimension: number) => boolean): string {
  const only = (dimension: number, ...signs: Sign[]): boolean =>
    [...uses.get(dimension)!].every((sign) => signs.includes(sign));
  const dimensions = [...uses.keys()];
  const isOpen =
    dimensions.length > 2
      ? dimensions.every((one) => isLinear(one) && only(one, "next"))
      : dimensions.some(
          (one, at) =>
            isLinear(one) &&
            only(one, "next") &&
            only(dimensions[1 - at] ?? one, "order", "equality"),
        );
  const status = isOpen
    ? "it is open whether it is decidable"
    : "it is in no decidable row of the table";
  return `two-variable logic has ${describe(uses)} here, and ${status}`;
}

/** The automata of a case as they are, and its sentences with one dimension of classes. */
export function nativeParts(
  source: Case,
  repeats: number,
  classes: number | undefined,
  meter: Meter,
): Part[] {
  const parts: Part[] = [];
  const sentences = new Map<number, Formula[]>();
  for (const demand of source.demands) {
    if (demand.order !== POSITIONS || demand.kind === "gap" || demand.kind === "distinct") continue;
    const mode = demand.kind === "automaton" && demand.automaton.mode;
    if (demand.kind === "sentence")
      getOrCreate(sentences, demand.track, () => []).push(demand.formula);
    else if (mode !== "twoway" && mode !== "grouped") parts.push(partOf(demand, meter));
  }
  const isLinear = (dimension: number): boolean => dimension === POSITIONS || repeats === 1;
  for (const [track, own] of sentences)
    parts.push(
      new SentencePart(
        own,
        source.tracks[track],
        track,
        { line: POSITIONS, classes, isLinear },
        meter,
      ),
    );
  return [...parts, ...boundsOn(source, repeats)];
}

const boundsOn = ({ tracks }: Case, repeats: number): Part[] =>
  range(repeats < Infinity ? Math.max(0, ...tracks[0].map(({ arity }) => arity)) : 0).map((index) =>
    repeatsPart(index, repeats),
  );

/** A class machine that reads the events in the order of some values. */
class Reordered extends ClassMachine {
  constructor(
    private readonly theory: Theory,
    private readonly roles: Required<Roles>,
  ) {
    const { sentences, letters, meter } = theory;
    const isLinear = (dimension: number): boolean => theory.boundOf(dimension) === 1;
    const bound = theory.boundOf(roles.classes);
    const part = new SentencePart(sentences, letters, 0, { ...roles, isLinear }, meter);
    super([part, ...(bound < Infinity ? [repeatsPart(roles.classes, bound)] : [])], letters);
  }

  override wordOf(labels: readonly Label[]): Candidate {
    const { line, classes } = this.roles;
    const sets = labels.flatMap(({ letter, steps }) => (letter ? [steps[0]!.sets!()] : []));
    const elements = super.wordOf(labels).word.map(({ name, values }, at) => ({
      letter: { name, arity: values.length },
      sets: sets[at],
      ranks: { [line]: at, [classes]: values[classes] as number },
    }));
    return candidateOf(this.theory, elements);
  }
}

/** The rows of the class machine, and why it leaves something out, if it does. */
export function nativeRows(
  source: Case,
  repeats: number,
): Plan & { omission?: string; classes?: number } {
  const { demands } = source;
  const sentences = demands.flatMap((demand) =>
    demand.kind === "sentence" ? [demand.formula] : [],
  );
  const automata = demands.flatMap((demand) =>
    demand.kind === "automaton" ? [demand.automaton] : [],
  );
  const { uses, excess } = signatureOf(
    sentences,
    (dimension) => dimension === POSITIONS || repeats === 1,
  );
  const dimensions = [...uses.keys()].filter((dimension) => dimension !== POSITIONS);
  const isOrdered =
    !covers(seesClasses({ line: POSITIONS, classes: dimensions[0] }), uses) ||
    demands.some(({ order }) => order !== POSITIONS) ||
    automata.some(seesRanks);
  const omission = [
    ...demands.flatMap((demand) => (demand.kind === "gap" ? [demand.reason] : [])),
    ...automata.map(doubtAbout),
    excess,
    isOrdered ? "it looks at the order of values, or at the classes of two indices" : undefined,
  ].find(Boolean);
  const obstacle =
    omission ??
    (automata.some(isBeyondNets)
      ? "a step resets a plain counter or limits it from above"
      : undefined);
  const rows = (dimensions.length > 0 ? dimensions : [undefined]).map((classes): Row => ({
    name: `classes ${classes ?? "none"}`,
    method: "class-net",
    decides: obstacle === undefined,
    build: (meter) =>
      new ClassMachine(
        nativeParts(source, repeats, classes, meter),
        source.tracks[0],
        source.isOfEmptyWord,
      ),
  }));
  return { rows, obstacle, omission, classes: dimensions[0] };
}

/** Tries every way to give the dimensions of a case their roles. */
export function planOf(source: Case, repeats: number, meter: Meter): Plan {
  const native = nativeRows(source, repeats);
  const isPlain = source.demands.every(
    (demand) =>
      demand.order === POSITIONS &&
      demand.kind !== "sentence" &&
      (demand.kind !== "automaton" || !seesRanks(demand.automaton)),
  );
  if (isPlain || source.isOfEmptyWord) return native;
  const theory = (own: Meter): Theory => new Theory(source, repeats, own);
  const whole = theory(meter);
  const isLinear = (dimension: number): boolean => whole.boundOf(dimension) === 1;
  const { uses, excess } = signatureOf(whole.sentences, isLinear);
  if (whole.readers.length > 0) getOrCreate(uses, 0, () => new Set()).add("next");
  const flaw = whole.gaps[0] ?? excess;
  const rows: Row[] = [];
  const helpers: Row[] = [];
  const dimensions = uses.size > 0 ? [...uses.keys()].sort() : [POSITIONS];
  for (const sweep of dimensions) {
    const others = dimensions.filter((other) => other !== sweep && isLinear(other));
    const keeps = (sees: Geometry["sees"]): boolean =>
      !flaw && covers(sees, uses) && (sweep === 0 || whole.readers.length === 0);
    for (const across of others.some((one) => uses.get(one)!.has("order")) ? others : [undefined]) {
      const roles = { sweep, across };
      const build = (own: Meter): Translation => new Plane(theory(own), roles);
      rows.push({
        name: `plane ${sweep} ${across ?? "none"}`,
        method: "plane-sweep",
        decides: keeps(seesPlane(roles)),
        build,
      });
    }
    for (const chain of others.filter((one) => uses.get(one)!.has("next"))) {
      const roles = { sweep, chain };
      const [name, isComplete] = [`${sweep} ${chain}`, keeps(seesChain(roles))];
      const blocks = (fewest: number): Row => ({
        name: `blocks ${name} ${fewest}`,
        method: "block-net",
        decides: false,
        onlyFinds: fewest > 0,
        build: (own) => new Blocks(theory(own), roles, fewest),
      });
      if (isComplete) helpers.push(blocks(0), blocks(MANY_BLOCKS));
      else rows.push(blocks(0));
      if (whole.boundOf(sweep) === Infinity) continue;
      const build = (own: Meter): Translation => new Fragments(theory(own), roles);
      rows.push({ name: `fragments ${name}`, method: "fragment-net", decides: isComplete, build });
    }
    for (const line of isLinear(sweep) ? [] : others.filter((one) => one !== POSITIONS)) {
      const roles = { line, classes: sweep };
      const decides = keeps(seesClasses(roles)) && whole.readers.length === 0;
      rows.push({
        name: `classes ${sweep} ${line}`,
        method: "class-net",
        decides,
        build: (own) => new Reordered(theory(own), roles),
      });
    }
  }
  const all = [...native.rows, ...rows];
  const deciding = all.filter(({ decides }) => decides);
  // The nets of two rows that swap their roles are alike, so one of them is enough.
  const distinct = deciding.filter(
    ({ method }, at) => deciding.findIndex((row) => row.method === method) === at,
  );
  const isFinite = deciding.some(({ method }) => method !== "fragment-net");
  if (deciding.length > 0)
    return {
      rows: isFinite
        ? distinct.filter(({ method }) => method !== "fragment-net")
        : [...helpers, ...distinct],
      theory,
    };
  const isDecidable =
    rows.length > 0 && covers(seesClasses({ line: POSITIONS, classes: native.classes }), uses);
  return {
    rows: [...all, ...helpers],
    theory,
    obstacle: isDecidable ? native.obstacle : (flaw ?? whyUndecided(uses, isLinear)),
  };
}
