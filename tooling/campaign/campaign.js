// Runs the cases of a family, and shrinks the disagreements.
import { scriptedDice, seededDice, simplerThan } from "./dice.js";
import { Disagreement, Examiner } from "./examine.js";
import { sourceOf } from "./restatements.js";
import { Tally } from "./tally.js";

const sizeOf = (source) => JSON.stringify(source).length;

async function firstDisagreement(examiner, claims) {
  try {
    for (const claim of claims) await examiner.examine(claim);
    return undefined;
  } catch (error) {
    if (error instanceof Disagreement) return error;
    throw error;
  }
}

/** The shortest file with the same kind of disagreement that simpler choices lead to. */
async function shrink(product, family, choices, found, attempts) {
  const examiner = new Examiner(product, new Tally());
  let [best, script] = [found, choices];
  for (let hasShrunk = true; hasShrunk;) {
    hasShrunk = false;
    for (const simpler of simplerThan(script)) {
      if (attempts-- === 0) return best;
      const dice = scriptedDice(simpler);
      const claims = family
        .claims(dice)
        .filter((one) => sizeOf(sourceOf(one)) < sizeOf(best.sources[0]));
      const again = await firstDisagreement(examiner, claims);
      if (again?.kind !== best.kind) continue;
      [best, script, hasShrunk] = [again, dice.choices, true];
      break;
    }
  }
  return best;
}

/**
 * Yields each disagreement, with the number of its case, until the tally has that many claims.
 * `attempts` limits the simpler cases that are tried for each.
 */
export async function* crossExamine(
  product,
  family,
  tally,
  { seed, claims, first = 0, attempts = 0 },
) {
  const examiner = new Examiner(product, tally);
  for (let at = first; tally.total("claims") < claims && at < first + claims; at++) {
    const dice = seededDice(`${seed} ${family.name} ${at}`);
    const found = await firstDisagreement(examiner, family.claims(dice));
    if (found) yield { at, found: await shrink(product, family, dice.choices, found, attempts) };
  }
}

export function describe({ message, sources }) {
  const files = sources.flatMap(({ text, files }) => [
    text,
    ...Object.entries(files).map(([name, content]) => `// ${name}\n${content}`),
  ]);
  return [message, ...files].join("\n\n");
}
