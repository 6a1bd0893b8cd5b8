import type { Formula, Formulas, Sort } from "../compiler/formulas.js";

/**
 * A three-valued formula. It is undefined unless all its restrictions hold, and only then does
 * `truth` matter. Keeping the two apart lets the compiler stay two-valued.
 */
export interface Meaning {
  readonly truth: Formula;
  readonly restrictions: readonly Formula[];
}

/** Some value in the domain meets the restrictions and makes it true. It is undefined if none meets them. */
export function bind(
  f: Formulas,
  variable: number,
  sort: Sort,
  domain: Formula,
  { truth, restrictions }: Meaning,
): Meaning {
  const mentions = ({ variables }: Formula): boolean => variables.includes(variable);
  const own = restrictions.filter(mentions);
  const some = (parts: readonly Formula[]): Formula =>
    f.exists(variable, sort, f.and([domain, ...parts]));
  const bound = own.length > 0 || mentions(truth) ? some([...own, truth]) : truth;
  if (own.length === 0) return { truth: bound, restrictions };
  return {
    truth: bound,
    restrictions: [...restrictions.filter((one) => !mentions(one)), some(own)],
  };
}

/** What the terms of one atom or call need around it. */
export class Frame {
  readonly restrictions: Formula[] = [];
  private readonly definitions: [number, Formula][] = [];

  /** @param free The first variable that is not in use. */
  constructor(
    private readonly f: Formulas,
    public free: number,
  ) {}

  /** Names the one position that satisfies a definition. */
  define(definition: (variable: number, free: number) => Formula): number {
    const variable = this.free++;
    this.definitions.push([variable, definition(variable, this.free)]);
    return variable;
  }

  close(truth: Formula, restrictions: readonly Formula[] = []): Meaning {
    return this.definitions.reduceRight(
      (meaning: Meaning, [variable, definition]) =>
        bind(this.f, variable, "position", definition, meaning),
      { truth, restrictions: [...new Set([...this.restrictions, ...restrictions])] },
    );
  }
}
