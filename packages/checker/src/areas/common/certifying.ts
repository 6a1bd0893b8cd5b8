import type { Certification } from "@myriad/certify";
import { asExhaustion } from "@myriad/core";

/** For a check that first builds its material again. Running out of budget there leaves the verdict standing. */
export async function certifying(
  check: (checker: typeof import("@myriad/certify")) => Promise<Certification>,
): Promise<Certification> {
  try {
    return await check(await import("@myriad/certify"));
  } catch (error) {
    const exhaustion = asExhaustion(error);
    if (exhaustion === undefined) throw error;
    return { accepted: false, reason: exhaustion.message, exhausted: exhaustion.exhausted };
  }
}
