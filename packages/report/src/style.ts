import { range } from "@myriad/core";

/** How many rows of a table can be stepped through. Each takes three selectors. */
export const MOST_STEPS = 64;

const BASE = `
:root {
  color-scheme: light dark;
  --page: #fff; --panel: #f5f6f8; --line: #d3d7de; --ink: #1b1f27; --faint: #5b6372;
  --holds: #15692f; --fails: #b3261e; --unknown: #805600; --accent: #1c56b8; --glow: #dfeaff;
  --mono: ui-monospace, "Cascadia Mono", Menlo, "DejaVu Sans Mono", monospace;
}
@media (prefers-color-scheme: dark) {
  :root {
    --page: #15181e; --panel: #1e222b; --line: #39404d; --ink: #e3e6ec; --faint: #a0a8b7;
    --holds: #6fd391; --fails: #ff9389; --unknown: #e9bd5c; --accent: #8ab6ff; --glow: #223a63;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--ink); font: 15px/1.45 system-ui, sans-serif; }
:focus-visible { outline: 2px solid var(--accent); outline-offset: -1px; }
code, pre, table { font: 13px/1.45 var(--mono); }
pre { margin: 8px 0; padding: 6px 10px; background: var(--panel); border-radius: 4px; white-space: pre-wrap; overflow-wrap: anywhere; }
pre.error { border-left: 3px solid var(--fails); white-space: pre; overflow-x: auto; }
.report { max-width: 1100px; margin: auto; padding: 8px 20px 40px; }
.report h2 { font-size: 17px; overflow-wrap: anywhere; }
.note, figcaption { color: var(--faint); font-size: 13px; }
.scroll { overflow: auto; }
.result { margin: 10px 0; padding: 0 12px; border: 1px solid var(--line); border-radius: 6px; overflow-wrap: anywhere; }
.result[open] { padding-bottom: 10px; }
.result p { margin: 6px 0; }
.result summary { padding: 8px 0; cursor: pointer; }
.result .claim { margin: 0 10px; }
.verdict { font-weight: 700; }
.verdict.holds { color: var(--holds); }
.verdict.fails { color: var(--fails); }
.verdict.unknown { color: var(--unknown); }
.figures { display: flex; flex-wrap: wrap; gap: 4px 16px; }
figure { flex: 1 1 auto; min-width: 0; margin: 4px 0; }
figure .scroll { max-height: 70vh; }
figure svg { display: block; width: 100%; overflow: visible; fill: var(--ink); }
svg [fill="black"] { fill: var(--ink); }
svg [stroke="black"] { stroke: var(--ink); }
svg [fill="white"] { fill: var(--page); }
svg [stroke="white"] { stroke: var(--page); }
svg [fill="#1f4e79"] { fill: var(--accent); }
svg [stroke="#1f4e79"] { stroke: var(--accent); }
svg [fill="#b3261e"] { fill: var(--fails); }
svg [stroke="#b3261e"] { stroke: var(--fails); }
svg [fill="#6b6b6b"] { fill: var(--faint); }
svg [fill="#fff8e1"] { fill: var(--panel); }
svg .node > :is(ellipse, polygon)[fill="none"] { fill: var(--mark-fill, none); }
svg :is(.node, .edge) > [stroke="black"] { stroke: var(--mark, var(--ink)); stroke-width: var(--mark-width, 1); }
svg .edge > :is(text, [fill="black"]) { fill: var(--mark, var(--ink)); }
svg .edge > path { stroke-dasharray: var(--mark-dashes, none); }
svg .edge > path[stroke-dasharray] { stroke-dasharray: var(--mark-dashes, 5 2); }
svg .dot { fill: var(--mark, var(--ink)); stroke: var(--mark, none); stroke-width: 8; }
.badge rect { fill: var(--accent); }
.badge text { fill: var(--page); font: bold 13px var(--mono); }
.badge, .controls, .counted > text ~ text { display: none; }
.steps { max-height: 280px; scroll-padding-top: 24px; }
.controls { margin: 8px 0; user-select: none; }
.move { display: inline-block; margin-right: 8px; padding: 2px 12px; border: 1px solid var(--line); border-radius: 4px; background: var(--panel); }
label.move, .steps label { cursor: pointer; }
span.move { opacity: 0.5; }
.steps table { border-collapse: collapse; white-space: nowrap; }
.steps :is(th, td) { padding: 1px 14px 1px 4px; text-align: left; }
.steps th { position: sticky; top: 0; background: var(--page); border-bottom: 1px solid var(--line); color: var(--faint); }
.steps input { margin: 0 8px 0 0; vertical-align: -2px; accent-color: var(--accent); }
.steps tr:has(:checked) { background: var(--glow); }
`;

/** The style sheet for results, in light and dark. It also does the stepping. */
export function reportStyle(): string {
  const when = (kind: string): string =>
    range(MOST_STEPS)
      .map((row) => `.result:has(.row-${row}:checked) .${kind}-${row}`)
      .join(",");
  return `${BASE}${when("on")} { --mark: var(--accent); --mark-fill: var(--glow); --mark-width: 2.5; }
${when("maybe")} { --mark: var(--accent); --mark-width: 2; --mark-dashes: 2 3; }
${when("at")} { display: block; }
`;
}
