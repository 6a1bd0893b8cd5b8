import { parseXml } from "@myriad/core/xml";
import { expect, test } from "vitest";
import { myriad } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";

const MODEL = `
  system S {
    lossy queue c: p -> \`<q>\`
    process p { initial 0; 0 -> 0 do send c \`a&b\`, send c z }
    process \`<q>\` { initial 0; 0 -> 1 recv c z }
  }
  check arrives: S reaches \`<q>\`.1
  check stops: S is terminating
  check safe: S never false
  check S: S reaches true`;

const draw = (name) => myriad(["draw", "m.myr", name], scratchFolder({ "m.myr": MODEL }));

test("a witness is drawn as a chart, in which names stay text", () => {
  const { status, stdout } = draw("arrives");
  expect(status).toBe(0);
  expect(() => parseXml({ name: "chart", text: stdout }, "svg")).not.toThrow();
  expect(stdout).toContain(">&lt;q&gt;</text>");
  expect(stdout).toContain(">c: a&amp;b</text>");
  expect(stdout.match(/marker-end/g)).toHaveLength(1);
  expect(stdout.match(/stroke-dasharray/g)).toHaveLength(1);
});

test("a loop is marked", () => expect(draw("stops").stdout).toContain(">for ever</text>"));

test("a system is drawn as its processes, even if a check has its name", () =>
  expect(draw("S").stdout.match(/class="cluster"/g)).toHaveLength(2));

test("the width of a behaviour is drawn as its chart beside an optimal term", () => {
  const text = `events \`<a>\`
    behaviour b { stack s: p; p: on \`<a>\` push s x, push s y, pop s y, pop s x }
    show narrowest: width(b)`;
  const { stdout } = myriad(["draw", "m.myr", "narrowest"], scratchFolder({ "m.myr": text }));
  const { children } = parseXml({ name: "chart", text: stdout }, "svg");
  const [chart, term] = children.filter(({ name }) => name === "svg");
  expect(term.attribute("x")).toBe(chart.attribute("width"));
  expect(stdout).toContain(">1 &lt;a&gt;</text>");
  expect(stdout.match(/>cost \d</g)).toHaveLength(3);
});

test("a check without a witness is refused", () =>
  expect(draw("safe")).toMatchObject({ status: 2, stderr: expect.stringContaining("has no run") }));
