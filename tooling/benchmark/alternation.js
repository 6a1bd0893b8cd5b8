// node tooling/benchmark/alternation.js FAMILY SIZE PRUNING
// Proves one member of a family, and prints the size of the antichain and the work that it took. It
// gives up after a fixed amount of work, and fails if the verdict is wrong or not certified.
import { decide } from "../../packages/alternating-automata/dist/index.js";
import { certifyAlternationClaim } from "../../packages/certify/dist/index.js";
import { Meter, range, Ration } from "../../packages/core/dist/index.js";
import { parseFormula } from "../../packages/logics/dist/index.js";
import { defineAutomaton } from "../../packages/register-automata/dist/index.js";

const formula = (...parts) => ({
  kind: "formula",
  formula: parseFormula(parts.map((part) => `(${part})`).join(" & ")),
});
const withIds = (...names) => names.map((name) => ({ name, parameters: ["id"] }));

const FAMILIES = {
  /** Each round doubles the tasks, and a counter allows one task too few. */
  rounds(size) {
    const events = [...withIds("task", "left", "right"), { name: "sync", parameters: [] }];
    const counts = range(2 ** size - 1).map((count) => `n${count}`);
    const automaton = defineAutomaton({
      events: Object.fromEntries(events.map(({ name, parameters }) => [name, parameters])),
      initial: counts[0],
      transitions: counts.flatMap((from, at) => [
        ...["left", "right", "sync"].map((on) => ({ from, to: from, on })),
        ...counts.slice(at + 1, at + 2).map((to) => ({ from, to, on: "task" })),
      ]),
    });
    const rules = formula(
      "G forall t. task(t) -> (!sync W (sync & WX((!sync W left(t)) & (!sync W right(t)))))",
      "G(left | right -> X task)",
      "G forall t. task(t) -> WX G !task(t)",
      `task & ${"F(sync & X ".repeat(size - 1)}F sync${")".repeat(size - 1)}`,
    );
    return { events, operands: [rules, { kind: "automaton", automaton }] };
  },
  /** Orders are shipped and then billed, so they are billed, whatever the rules for some locks say. */
  locks(size) {
    const locks = range(size).map((at) => [`take${at}`, `give${at}`]);
    const rules = formula(
      ...locks.flatMap(([take, give]) => [
        `!${give} W ${take}`,
        `G(${give} -> WX(!${give} W ${take}))`,
        `G forall x. ${take}(x) -> WX(!${take} W ${give}(x))`,
      ]),
      "G forall x. order(x) -> F ship(x)",
      "G forall x. ship(x) -> F bill(x)",
      "!G forall x. order(x) -> F bill(x)",
    );
    return { events: withIds("order", "ship", "bill", ...locks.flat()), operands: [rules] };
  },
};

const MOST_WORK = 3_000_000;

const [family, size, pruning] = process.argv.slice(2);
const { events, operands } = FAMILIES[family](Number(size));
const language = { kind: "and", operands };
const claim = { kind: "empty", language, alphabet: { events }, words: "finite" };
const budget = new Ration(new Meter(), MOST_WORK);
const outcome = await decide(claim, { pruning, budget });
if (budget.isSpent) console.log(`gave up after ${MOST_WORK} units of work`);
else if (outcome.verdict === "holds" && certifyAlternationClaim(claim, outcome).accepted)
  console.log(
    `${outcome.evidence.cases[0].configurations.length} members, ${budget.work} units of work`,
  );
else process.exitCode = 1;
