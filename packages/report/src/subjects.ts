import type { Document, Result } from "@myriad/checker";
import { asExhaustion, InputError } from "@myriad/core";

/** A model to draw. */
export interface Subject {
  /** What a witness calls it. */
  readonly name: string;
  /** Its drawing, for Graphviz. */
  readonly dot: string;
}

const MOST_SUBJECTS = 4;

/** A construction may be far too large to draw, and is not worth a wait. */
const BUDGET = { seconds: 2, megabytes: 512 };

/**
 * Those of a document's models that have a drawing.
 *
 * @param names Without a name, the document's own model.
 */
export async function drawSubjects(
  document: Document,
  names: readonly (string | undefined)[],
): Promise<Subject[]> {
  const subjects: Subject[] = [];
  for (const model of names) {
    try {
      subjects.push({
        name: model ?? "M",
        dot: await document.render("dot", { model, budget: BUDGET }),
      });
    } catch (error) {
      if (!(error instanceof InputError) && asExhaustion(error) === undefined) throw error;
    }
  }
  return subjects;
}

/** The models that a result speaks of. For a comparison, give both documents. */
export async function subjectsOf(
  { claim, witness }: Result,
  document: Document,
  compared?: Document,
): Promise<Subject[]> {
  const runners = witness?.table?.columns ?? [];
  if (compared !== undefined) {
    const subjects: Subject[] = [];
    for (const side of [document, compared]) {
      const name = runners.includes(side.file) ? side.file : side.file.replace(/^.*[/\\]/, "");
      for (const { dot } of await drawSubjects(side, [undefined])) subjects.push({ name, dot });
    }
    return subjects;
  }
  const words = [...claim.matchAll(/`((?:[^`]|``)*)`|\w+/g)].map(
    ([word, quoted]) => quoted?.replaceAll("``", "`") ?? word,
  );
  const models = new Set(document.models);
  const mentioned = [...words, ...(witness?.acceptedBy ?? []), ...(witness?.rejectedBy ?? [])];
  const named = [...new Set([...runners.slice(2), ...mentioned])].filter((name) =>
    models.has(name),
  );
  const names = named.length === 0 && models.size === 1 ? [...models] : named;
  const subjects = await drawSubjects(document, names.slice(0, MOST_SUBJECTS));
  // `M` may be a second name of a model.
  return subjects.filter(
    ({ name, dot }) => name !== "M" || !subjects.some((one) => one.name !== "M" && one.dot === dot),
  );
}
