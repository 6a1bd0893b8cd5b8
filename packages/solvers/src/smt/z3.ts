import { type Budget, BudgetExhausted, countMemory, getOrCreate, Meter } from "@myriad/core";
import type { Z3_ast, Z3_context, Z3LowLevel } from "z3-solver";
import { evaluatePresburger, type Presburger, type Term } from "./presburger.js";

type Z3 = Z3LowLevel["Z3"];

const POLL_MILLISECONDS = 20;

/** What a check costs at least, in the units of a `Meter`. */
const WORK_OF_A_CHECK = 20_000;

/** Z3 has 2 GB, and ends the process when they are gone. */
const MOST_MEGABYTES = 1400;

const [FALSE, TRUE] = [-1, 1];

let loading: Promise<Z3> | undefined;

/** Z3 runs one check at a time, on a thread of its own. */
let queue: Promise<unknown> = Promise.resolve();

const bytesHeldBy = (z3: Z3): number => Number(z3.get_estimated_alloc_size());

async function load(): Promise<Z3> {
  const { Z3: z3 } = await (await import("z3-solver")).init();
  countMemory(() => bytesHeldBy(z3));
  return z3;
}

/** Builds terms through Z3's own constructors, so that no name is ever read as text. */
class Translation {
  readonly free = new Map<string, Z3_ast>();
  isQuantified = false;
  private constants = 0;

  constructor(
    private readonly z3: Z3,
    private readonly context: Z3_context,
    private readonly meter: Meter,
  ) {}

  formula(formula: Presburger, bound: ReadonlyMap<string, Z3_ast>): Z3_ast {
    const { z3, context } = this;
    this.meter.tick();
    switch (formula.kind) {
      case "not":
        return z3.mk_not(context, this.formula(formula.operand, bound));
      case "and":
      case "or": {
        const operands = formula.operands.map((operand) => this.formula(operand, bound));
        if (formula.kind === "and") return z3.mk_and(context, [z3.mk_true(context), ...operands]);
        return z3.mk_or(context, [z3.mk_false(context), ...operands]);
      }
      case "nonNegative":
        return z3.mk_ge(context, this.term(formula.term, bound), this.number(0));
      case "multiple": {
        const rest = z3.mk_mod(
          context,
          this.term(formula.term, bound),
          this.number(formula.modulus),
        );
        return z3.mk_eq(context, rest, this.number(0));
      }
      case "exists": {
        this.isQuantified = true;
        const own = formula.variables.map((name) => [name, this.constant()] as const);
        const body = this.formula(formula.body, new Map([...bound, ...own]));
        const variables = own.map(([, constant]) => z3.to_app(context, constant));
        return z3.mk_exists_const(context, 0, variables, [], body);
      }
    }
  }

  private term({ sum, constant = 0 }: Term, bound: ReadonlyMap<string, Z3_ast>): Z3_ast {
    const { z3, context } = this;
    const products = sum.map(([name, factor]) => {
      const variable = bound.get(name) ?? getOrCreate(this.free, name, () => this.constant());
      return z3.mk_mul(context, [this.number(factor), variable]);
    });
    return z3.mk_add(context, [this.number(constant), ...products]);
  }

  private number(value: number | bigint): Z3_ast {
    const { z3, context } = this;
    return z3.mk_numeral(context, `${BigInt(value)}`, z3.mk_int_sort(context));
  }

  private constant(): Z3_ast {
    const { z3, context } = this;
    return z3.mk_const(
      context,
      z3.mk_int_symbol(context, this.constants++),
      z3.mk_int_sort(context),
    );
  }
}

async function check(
  z3: Z3,
  context: Z3_context,
  formula: Presburger,
  meter: Meter,
): Promise<Map<string, bigint> | undefined> {
  const translation = new Translation(z3, context, meter);
  const assertion = translation.formula(formula, new Map());
  // The default solver only instantiates quantifiers, which need not end. This one is complete.
  const solver = translation.isQuantified
    ? z3.mk_solver_for_logic(context, z3.mk_string_symbol(context, "LIA"))
    : z3.mk_simple_solver(context);
  z3.solver_inc_ref(context, solver);
  z3.solver_assert(context, solver, assertion);
  let stop: unknown;
  const watch = setInterval(() => {
    try {
      meter.tick(WORK_OF_A_CHECK);
      if (bytesHeldBy(z3) > MOST_MEGABYTES * 2 ** 20)
        throw new BudgetExhausted("memory", `Z3 needs more than its ${MOST_MEGABYTES} MB`);
    } catch (error) {
      stop ??= error;
      z3.interrupt(context);
    }
  }, POLL_MILLISECONDS);
  const result: number = await z3.solver_check(context, solver).finally(() => clearInterval(watch));
  try {
    if (stop !== undefined) throw stop;
    if (result === FALSE) return undefined;
    if (result !== TRUE)
      throw new BudgetExhausted(
        "memory",
        `Z3 gave up: ${z3.solver_get_reason_unknown(context, solver)}`,
      );
    const model = z3.solver_get_model(context, solver);
    z3.model_inc_ref(context, model);
    const values = [...translation.free].map(([name, constant]) => {
      const value = z3.model_eval(context, model, constant, true)!;
      return [name, BigInt(z3.get_numeral_string(context, value))] as const;
    });
    z3.model_dec_ref(context, model);
    return new Map(values);
  } finally {
    z3.solver_dec_ref(context, solver);
  }
}

/**
 * Values for the free variables that make a formula true, or `undefined` if there are none. Z3 is
 * loaded on first use, and interrupted when the budget ends. Without quantifiers, a solution is
 * evaluated again before it is returned.
 *
 * @throws BudgetExhausted
 */
export async function solvePresburger(
  formula: Presburger,
  budget?: Budget | Meter,
): Promise<Map<string, bigint> | undefined> {
  const meter = Meter.of(budget);
  meter.tick(WORK_OF_A_CHECK);
  const z3 = await (loading ??= load());
  const turn = queue.then(async () => {
    const configuration = z3.mk_config();
    const context = z3.mk_context(configuration);
    z3.del_config(configuration);
    try {
      return await check(z3, context, formula, meter);
    } finally {
      z3.del_context(context);
    }
  });
  queue = turn.catch(() => {});
  const values = await turn;
  if (values !== undefined && evaluatePresburger(formula, values) === false)
    throw new Error("a solution of Z3 does not satisfy its formula");
  return values;
}
