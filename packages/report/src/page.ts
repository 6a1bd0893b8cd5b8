import type { Result } from "@myriad/checker";
import { type Diagnostic, formatDiagnostic, tallyOf } from "@myriad/core";
import { Html, tag } from "./html.js";
import { reportStyle } from "./style.js";

export interface Page {
  /** Each result with its `resultHtml`. */
  readonly entries: readonly { readonly result: Result; readonly html: string }[];
  /** @defaultValue none */
  readonly errors?: readonly Diagnostic[];
}

const POLICY = "default-src 'none'; style-src 'unsafe-inline'";

/** A whole HTML document, which has no script and loads nothing. */
export function reportPage({ entries, errors = [] }: Page): string {
  const tally = tallyOf(entries.map(({ result }) => result));
  const head = [
    tag("meta", { charset: "utf-8" }),
    tag("meta", { "http-equiv": "Content-Security-Policy", content: POLICY }),
    tag("meta", { name: "viewport", content: "width=device-width, initial-scale=1" }),
    tag("title", {}, `Myriad: ${tally}`),
    tag("style", {}, new Html(reportStyle())),
  ];
  const body = [
    tag("h1", {}, "Myriad report"),
    tag("p", {}, errors.length > 0 ? `${tally}, ${errors.length} error(s)` : tally),
    errors.map((error) => tag("pre", { class: "error" }, formatDiagnostic(error))),
    entries.map(({ result: { file }, html }, at) => [
      file !== entries[at - 1]?.result.file && tag("h2", {}, file),
      new Html(`${html}\n`),
    ]),
  ];
  const page = [tag("head", {}, head), tag("body", {}, tag("main", { class: "report" }, body))];
  return `<!doctype html>\n${tag("html", { lang: "en" }, page).markup}\n`;
}
