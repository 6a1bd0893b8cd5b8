import { formatName } from "@myriad/data-words";
import type { Model } from "../../problem.js";

/** The declaration that a written model needs before it. */
export function alphabetLine({ events, props }: Model): string {
  const names =
    props?.map((name) => formatName(name)) ??
    events.map(
      ({ name, parameters }) =>
        formatName(name) +
        (parameters.length > 0
          ? `(${parameters.map((one) => formatName(one || "v")).join(", ")})`
          : ""),
    );
  return names.length === 0 ? "" : `${props ? "props" : "events"} ${names.join(", ")}\n\n`;
}
