// How families state claims. A claim is an object with:
//
//   head, models  The declarations, and the `{ name, text, file, formats }` that the claim needs.
//   text          The claim.
//   truth         What the oracle says: true, false, or undefined where brute force cannot tell.
//   same, implied Claims with the same verdict, and claims that cannot fail if this one holds.
//   isWitness     For the text of a witness: whether the oracle agrees that it is one.
import { parseWord, wordText } from "./text/words.js";

const negation = (truth) => (truth === undefined ? undefined : !truth);
const both = (one, other) => (one === false || other === false ? false : one && other);

/** A set of behaviours. `has` may answer `undefined`. */
export function model(name, text, has, more = {}) {
  const known = new Map();
  const own = { name, text, formats: ["myr"], ...more };
  return {
    text: name,
    models: [own],
    isFormula: /^(ltl|mso|pdl|mu) /.test(text ?? ""),
    has: (one) => (known.has(one) ? known : known.set(one, has(one))).get(one),
  };
}

function joined(text, operands, has) {
  const models = [...new Set(operands.flatMap((operand) => operand.models))];
  return { text, models, has, isFormula: operands.some((operand) => operand.isFormula) };
}

export const not = (set) => joined(`!${set.text}`, [set], (one) => negation(set.has(one)));
export const and = (left, right) =>
  joined(`(${left.text} & ${right.text})`, [left, right], (one) =>
    left.has(one) === false ? false : both(left.has(one), right.has(one)),
  );
export const or = (left, right) => ({
  ...not(and(not(left), not(right))),
  text: `(${left.text} | ${right.text})`,
});

/** The result of `let NAME = construction(operands)`, which should mean the same as `meaning`. */
export function constructed(construction, operands, meaning) {
  const name = `${construction}Of${operands.map(({ text }) => text).join("")}`;
  const text = `let ${name} = ${construction}(${operands.map((one) => one.text).join(", ")})`;
  const result = joined(name, [...operands, model(name, text)], meaning.has);
  return { ...result, isFormula: meaning.isFormula };
}

/** A claim that `refutes` refutes on some specimen. If they `areAll` there is, it can also confirm it. */
export function overSpecimens({ specimens, areAll }, refutes) {
  let isOpen = !areAll;
  for (const specimen of specimens) {
    const refuted = refutes(specimen);
    if (refuted) return false;
    isOpen ||= refuted === undefined;
  }
  return isOpen ? undefined : true;
}

/** `claim` in the words that make it hold where it failed. */
export const opposite = (claim, text) => ({
  ...claim,
  text,
  truth: negation(claim.truth),
  same: [],
  implied: [],
});

/** The two ways to ask whether a condition is reached. */
export function reachability(dice, subject, condition, { suffix = "", ...claim }) {
  const never = {
    text: `${subject} never ${condition}${suffix}`,
    same: [`${subject} never !!(${condition})${suffix}`],
    ...claim,
  };
  return dice.below(3) > 0 ? never : opposite(never, `${subject} reaches ${condition}${suffix}`);
}

/** A measure is compared with its true value, or with one beside it. */
export function measurement(dice, measure, value, claim) {
  const guess = value + dice.one(0, 0, 1);
  return { text: `${measure} == ${guess}`, truth: guess === value, ...claim };
}

const asWord = (word, spell) => `word w = ${wordText(word, spell)}`;

/**
 * Claims about Boolean combinations of `sets`.
 *
 * @param world Its `head`, the `specimens` to try, the claims' `suffix`, how a specimen is `declared`
 * as `w` or is a `{ file }`, and how a witness is `read` as a specimen, unless it is too large.
 */
export function languageClaims(dice, sets, world, count = 6) {
  const { head, suffix = "", declared = asWord, read = parseWord } = world;
  const perhapsNot = (set) => (dice.below(4) === 3 ? not(set) : set);
  const pair = () => {
    const [at, gap] = [dice.below(sets.length), 1 + dice.below(Math.max(1, sets.length - 1))];
    return [sets[at], sets[(at + gap) % sets.length]];
  };
  const specimensFor = ({ isFormula }) =>
    world.specimens.filter((one) => !isFormula || one.length !== 0);
  const specimenFor = (set) => {
    const all = specimensFor(set);
    const isWanted = dice.below(2) === 1;
    const start = dice.below(all.length);
    return all.slice(start, start + 12).find((one) => set.has(one) === isWanted) ?? all[start];
  };
  const given = (specimen) => {
    const text = declared(specimen);
    return { name: "w", ...(text.file ? text : { text }) };
  };

  function membership(set) {
    const specimen = specimenFor(set);
    const claim = {
      head,
      models: [...set.models, given(specimen)],
      text: `${set.text} accepts w`,
      truth: set.has(specimen),
      same: [`!${set.text} rejects w`, `!!${set.text} accepts w`],
    };
    return dice.below(3) > 0 ? claim : opposite(claim, `${set.text} rejects w`);
  }

  /** A claim that says, in the words of `text` or of `others`, that `set` is empty. */
  function emptiness(set, text, ...others) {
    const probe = declared && specimenFor(set);
    return {
      head,
      models: [...set.models, ...(probe ? [given(probe)] : [])],
      text: text + suffix,
      truth: overSpecimens({ ...world, specimens: specimensFor(set) }, set.has),
      same: [...others, `empty !!${set.text}`, `valid !${set.text}`].map((one) => one + suffix),
      implied: probe && set.has(probe) === undefined ? [`${set.text} rejects w`] : [],
      isWitness: (witness) => {
        const specimen = read?.(witness);
        return specimen && set.has(specimen);
      },
    };
  }

  const combination = () => {
    const [one, other] = pair().map(perhapsNot);
    return dice.one(one, one, and(one, other), and(one, other), or(one, other));
  };
  const kinds = [
    (set = combination()) => emptiness(set, `empty ${set.text}`),
    (set = combination()) => opposite(emptiness(set, ""), `nonempty ${set.text}${suffix}`),
    ([one, other] = pair()) =>
      emptiness(
        and(one, not(other)),
        `${one.text} satisfies ${other.text}`,
        `!${other.text} implies !${one.text}`,
        `${one.text} equivalent ${one.text} & ${other.text}`,
      ),
    ([one, other] = pair()) =>
      emptiness(
        or(and(one, not(other)), and(other, not(one))),
        `${one.text} equivalent ${other.text}`,
        `${other.text} equivalent ${one.text}`,
      ),
    ...(declared ? [() => membership(combination()), () => membership(pair()[0])] : []),
  ];
  return Array.from({ length: count }, () => dice.one(...kinds, kinds[2])());
}
