// Ways to say a claim again without changing its verdict.
import { withValues } from "./text/words.js";

/** The `.myr` file of a claim, and the files that it imports. */
export function sourceOf({ head, models, text, shows }, rename) {
  const statement = (one) => (one.file ? `import ${one.name} from "${one.name}.model"` : one.text);
  return {
    text: withValues(
      [head, ...models.map(statement), `${shows ? "show" : "check"} claim: ${text}\n`].join("\n"),
      rename,
    ),
    files: Object.fromEntries(
      models.flatMap(({ name, file }) => (file ? [[`${name}.model`, file]] : [])),
    ),
  };
}

const isTransition = (line) =>
  /^ +\S.* -> /.test(line) && !/^ +(lossy|queue|bag|mu|nu) /.test(line);

function reordered(claim, dice) {
  const source = sourceOf(claim);
  const lines = source.text.split("\n");
  for (let [at, start] = [0, 0]; at < lines.length; at++) {
    if (!isTransition(lines[at])) start = at + 1;
    else lines.splice(start + dice.below(at - start + 1), 0, ...lines.splice(at, 1));
  }
  return { ...source, text: lines.join("\n") };
}

const renamed = (claim) =>
  sourceOf(claim, (value) =>
    claim.head.includes("data order") ? 64 * value - 7 : `"id ${9 - value}"`,
  );

const reworded = (claim, dice) =>
  claim.same?.length > 0 ? sourceOf({ ...claim, text: dice.one(...claim.same) }) : undefined;

/** One model is written in some format, and imported from there. */
async function converted(claim, dice, write) {
  const chosen = dice.one(...claim.models);
  // Of a file with `props`, only a formula can be imported.
  const isBound = claim.head.startsWith("props") && !/^(ltl|mso) /.test(chosen.text);
  if (isBound || !(chosen.formats?.length > 0)) return undefined;
  const file = await write(chosen.name, dice.one(...chosen.formats));
  const models = claim.models.map((one) => (one === chosen ? { name: one.name, file } : one));
  return file && sourceOf({ ...claim, models });
}

const RESTATEMENTS = { reordered, renamed, reworded, converted };

/** The first kind, from a random start, that changes anything. */
export async function restate(claim, dice, write) {
  const kinds = Object.keys(RESTATEMENTS);
  const start = dice.below(kinds.length);
  for (const kind of [...kinds.slice(start), ...kinds.slice(0, start)]) {
    const source = await RESTATEMENTS[kind](claim, dice, write);
    if (source && source.text !== sourceOf(claim).text) return { kind, source };
  }
  return undefined;
}
