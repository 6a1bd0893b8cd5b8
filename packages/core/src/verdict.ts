export type Verdict = "holds" | "fails" | "unknown";

/** The part of a budget that ran out. */
export type Exhaustion = "time" | "memory" | "cancelled";

/** A procedure's answer. A bounded search that found nothing is `unknown`, never `holds`. */
export type Outcome<Evidence> =
  | {
      readonly verdict: "holds" | "fails";
      readonly method: string;
      /** Absent when the method has nothing that an independent checker could confirm. */
      readonly evidence?: Evidence;
    }
  | {
      readonly verdict: "unknown";
      readonly method: string;
      readonly reason: string;
      readonly exhausted?: Exhaustion;
    };

/** The verdict of the opposite claim. */
export function negateVerdict(verdict: Verdict): Verdict {
  if (verdict === "unknown") return verdict;
  return verdict === "holds" ? "fails" : "holds";
}

/** Such as "2 hold, 1 fail, 0 unknown". */
export function tallyOf(results: readonly { readonly verdict: Verdict }[]): string {
  const count = (verdict: string): number =>
    results.filter((result) => result.verdict === verdict).length;
  return `${count("holds")} hold, ${count("fails")} fail, ${count("unknown")} unknown`;
}
