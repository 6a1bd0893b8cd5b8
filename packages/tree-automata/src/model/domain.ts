import { compareValues, type DataValue, toRational } from "@myriad/data-words";

/** The values that letters can have. Either bound of the integers may be absent. */
export type ValueDomain =
  | { readonly kind: "equality" | "rationals" }
  | { readonly kind: "integers"; readonly low?: number; readonly high?: number };

export function isInDomain(value: DataValue, domain: ValueDomain): boolean {
  if (domain.kind !== "integers") return domain.kind === "equality" || typeof value !== "string";
  if (typeof value === "string" || !toRational(value).isInteger) return false;
  return (
    compareValues(domain.low ?? value, value) <= 0 &&
    compareValues(value, domain.high ?? value) <= 0
  );
}
