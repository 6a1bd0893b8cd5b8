// node tooling/benchmark/two-variable.js FAMILY SIZE SOLVER
// Gives one first-order sentence to Myriad or to Z3, and prints the answer and the CPU time of the whole
// process. It gives up after a fixed CPU time, and fails if the answer is wrong.
import { range } from "../../packages/core/dist/index.js";
import { parseMso } from "../../packages/logics/dist/mso/index.js";

const CPU_SECONDS = 10;

const FAMILIES = {
  /** Each stage of a ticket needs the one before it, so the last needs the first. */
  stages(size) {
    const needs = (late, early) =>
      `(forall x. e${late}(x) -> exists y. y < x & y ~ x & e${early}(y))`;
    const rules = range(size).map((at) => needs(at + 1, at));
    return {
      events: size + 1,
      text: `${rules.join(" & ")} & !${needs(size, 0)}`,
      expected: "unsat",
    };
  },
  /** A task is opened and closed, and closing it opens two of the next level. The least model doubles with each level. */
  subtasks(size) {
    const opens = (x, y) => `(exists ${y}. ${x} < ${y} & ${x} ~ ${y})`;
    const closes = "(exists y. y < x & x ~ y)";
    const rules = [
      `(forall x. ${opens("x", "y")} <-> !${closes})`,
      ...range(size + 1).map((at) => `(forall x. forall y. x ~ y & e${at}(x) -> e${at}(y))`),
      ...range(size).map(
        (at) =>
          `(forall x. e${at}(x) & ${closes} -> exists y. next(x, y) & e${at + 1}(y) & ${opens("y", "x")}` +
          ` & (exists x. next(y, x) & e${at + 1}(x) & ${opens("x", "y")}))`,
      ),
      "(exists x. e0(x))",
    ];
    return { events: size + 1, text: rules.join(" & "), expected: "sat" };
  },
};

/** Positions are the integers below an unknown length, and events and values are functions of them. */
function smtOf(formula) {
  const inner = (parts) => parts.map(smtOf).join(" ");
  switch (formula.kind) {
    case "not":
      return `(not ${smtOf(formula.operand)})`;
    case "and":
    case "or":
      return `(${formula.kind} ${inner(formula.operands)})`;
    case "iff":
      return `(= ${inner([formula.left, formula.right])})`;
    case "label":
      return `(= (event ${formula.position}) ${formula.name})`;
    case "test":
      return `(= ${formula.values.map(({ position }) => `(value ${position})`).join(" ")})`;
    case "relation":
      return formula.name === "<"
        ? `(< ${formula.left} ${formula.right})`
        : `(= (+ ${formula.left} 1) ${formula.right})`;
    default: {
      const { variable, body } = formula;
      return `(exists ((${variable} Int)) (and (<= 0 ${variable}) (< ${variable} length) ${smtOf(body)}))`;
    }
  }
}

const spent = () => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;

function report(answer, expected) {
  console.log(`${answer} after ${spent().toFixed(2)} s`);
  process.exit(answer === expected || answer === "unknown" ? 0 : 1);
}

const SOLVERS = {
  async myriad(formula, names, giveUp) {
    const { decide } = await import("../../packages/data-automata/dist/index.js");
    const alphabet = names.map((name) => ({ name, arity: 1 }));
    const claim = { kind: "empty", language: { kind: "formula", formula }, alphabet };
    const { verdict } = await decide(claim, { budget: { onProgress: giveUp } });
    return { holds: "unsat", fails: "sat", unknown: "unknown" }[verdict];
  },
  async z3(formula, names, giveUp) {
    const { Z3 } = await (await import("z3-solver")).init();
    setInterval(giveUp, 50);
    const script = `(declare-datatypes () ((Event ${names.join(" ")})))
      (declare-const length Int) (declare-fun event (Int) Event) (declare-fun value (Int) Int)
      (assert (> length 0)) (assert ${smtOf(formula)}) (check-sat)`;
    return (await Z3.eval_smtlib2_string(Z3.mk_context(Z3.mk_config()), script)).trim();
  },
};

const [family, size, solver] = process.argv.slice(2);
const { events, text, expected } = FAMILIES[family](Number(size));
const giveUp = () => spent() > CPU_SECONDS && report("unknown");
report(
  await SOLVERS[solver](
    parseMso(text),
    range(events).map((at) => `e${at}`),
    giveUp,
  ),
  expected,
);
