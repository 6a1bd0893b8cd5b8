import { and, asExhaustion, atomsOf, InputError, Meter, not, or, TRUE } from "@myriad/core";
import { toMso } from "@myriad/data-automata/formulas";
import {
  automataIn,
  type ClassAutomaton,
  type Language,
  type Letter,
  nondeterministicForm,
  requireWellFormed,
  star,
  summarize,
  wordsOf,
} from "@myriad/data-automata/model";
import type { Area, Builtin, Call, Overload } from "../../area.js";
import type { Context, Entity } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Behaviours, Model } from "../../problem.js";
import { CONSTRUCTIONS as ALTERNATION } from "../alternation/constructions.js";
import { isAutomaton } from "../alternation/models.js";
import { onlyOperand } from "../common/checks.js";
import { construction, constructed as onRegisters, located } from "../registers/models.js";
import type { MsoModel } from "../symbolic/model.js";
import { indexOf, requireOrder } from "./conditions.js";
import {
  type ClassModel,
  type ClassView,
  type Constructions,
  formOf,
  headOf,
  isFormula,
  isLogical,
  isReadable,
  languageOf,
  lettersOf,
  modelsIn,
  requireReadable,
  type Tools,
  trustsOf,
  viewOf,
} from "./models.js";

/** A formula is built at once, since other formulas may use it. */
const SECONDS_FOR_A_FORMULA = 10;

const NO_COMPLEMENT = "only a deterministic automaton has a complement";
const SOME_EVENT: Language = { kind: "formula", formula: TRUE };

type Build = (
  constructions: Constructions,
  language: Language,
  letters: readonly Letter[],
  meter: Meter,
) => Language;

const isOwn = (behaviours: Behaviours): boolean =>
  modelsIn(behaviours).some(({ kind }) => kind === "classes");

function modelOf(
  { name, span }: Call,
  context: Context,
  { meaning, form, ...rest }: ClassView,
  like?: Model,
): Entity {
  let [words, written]: (Language | undefined)[] = [];
  const classes: ClassView = {
    ...rest,
    meaning: (tools) => (words ??= located(span, () => meaning(tools))),
    ...(form && { form: (tools) => (written ??= located(span, () => form(tools))) }),
  };
  const behaviours: ClassModel = { kind: "classes", ...headOf(name, context), ...like, classes };
  return { kind: "behaviours", behaviours };
}

function operandsOf(
  { operands, span }: Call,
  least: number,
  most: number,
  context: Context,
  scope: Scope,
): Behaviours[] {
  if (operands.length < least || operands.length > most)
    throw new InputError(
      `this takes ${least === most ? least : `${least} or more`} argument(s), not ${operands.length}`,
      span,
    );
  return operands.map((operand) =>
    requireReadable(context.behaviours(operand, scope), operand.span),
  );
}

/** The operands as they were written, so that a slip in them is reported while the file is read. */
function inspected(
  behaviours: Behaviours,
  { span }: Call,
  check: (language: Language) => void,
): void {
  const isCheap = modelsIn(behaviours).every(
    (model) =>
      !("classes" in model && (model as ClassModel).classes.construction) &&
      trustsOf(model).length === 0,
  );
  if (isCheap) located(span, () => check(languageOf(behaviours, { meter: new Meter() })));
}

/** A construction around an operand, such as `sorted`. */
function wrapping(
  operand: Behaviours,
  call: Call,
  wrap: (language: Language, tools: Tools) => Language,
): ClassView {
  const checked = (language: Language, tools: Tools): Language => {
    const whole = wrap(language, tools);
    requireWellFormed(whole);
    return whole;
  };
  inspected(operand, call, (language) => checked(language, { meter: new Meter() }));
  return {
    meaning: (tools) => checked(languageOf(operand, tools), tools),
    form: (tools) => checked(formOf(operand, tools), tools),
    trusts: trustsOf(operand),
    isLogical: isLogical(operand),
  };
}

/** A construction that keeps the words of its operand, or those that `restrict` leaves. */
function keeping(
  name: string,
  operand: Behaviours,
  call: Call,
  context: Context,
  build: Build,
  restrict = (language: Language) => language,
): Entity {
  return modelOf(call, context, {
    meaning: (tools) => restrict(languageOf(operand, tools)),
    form(tools) {
      const language = languageOf(operand, tools);
      return build(
        tools.constructions,
        language,
        lettersOf(headOf(name, context), restrict(language)),
        tools.meter,
      );
    },
    trusts: trustsOf(operand),
    isLogical: isLogical(operand),
    construction: name,
  });
}

function translation(name: string, build: Build, check?: (language: Language) => void): Builtin {
  return (call, context, scope) => {
    const [operand] = operandsOf(call, 1, 1, context, scope);
    if (check) inspected(operand, call, check);
    const nonEmpty = (language: Language): Language =>
      modelsIn(operand).some(isFormula) ? and([language, SOME_EVENT]) : language;
    return keeping(
      name,
      operand,
      call,
      context,
      (tools, language, ...rest) => build(tools, nonEmpty(language), ...rest),
      nonEmpty,
    );
  };
}

function fromFormula(
  name: string,
  build: Build,
  restrict = (language: Language) => language,
): Builtin {
  return (call, context, scope) => {
    const [operand] = operandsOf(call, 1, 1, context, scope);
    requireOrder(name, context, call.span);
    if (!atomsOf(operand).every(isFormula)) throw new InputError("this needs a formula", call.span);
    return keeping(name, operand, call, context, build, (language) =>
      restrict(and([language, SOME_EVENT])),
    );
  };
}

function refuseBeyondMemory(language: Language): void {
  for (const automaton of automataIn(language)) {
    if (automaton.mode === "twoway" || automaton.mode === "grouped")
      throw new InputError(`a ${automaton.mode} automaton has no such translation`);
    if (summarize(automaton).picks || automaton.counters.length > 0)
      throw new InputError("a memory for each value cannot stand in for `pick` or plain counters");
  }
}

function joining(name: string, join: typeof and): Overload {
  return (call, context, scope) => {
    if (!call.operands.some((operand) => isOwn(context.behaviours(operand, scope))))
      return undefined;
    const operands = operandsOf(call, 2, Infinity, context, scope);
    const build: Build = (constructions, _, letters, meter) =>
      constructions.combine(
        join(operands.map((one) => formOf(one, { constructions, meter }))),
        letters,
        meter,
      );
    return keeping(name, join(operands), call, context, build);
  };
}

const complement: Overload = (call, context, scope) => {
  if (!isOwn(context.behaviours(onlyOperand(call), scope))) return undefined;
  const [operand] = operandsOf(call, 1, 1, context, scope);
  for (const model of atomsOf(operand)) {
    const automaton = viewOf(model)!.builder?.automaton;
    const fault = automaton && !summarize(automaton).isFinite && nondeterministicForm(automaton);
    if (fault) throw new InputError(NO_COMPLEMENT, call.span, fault);
  }
  const meaning = (tools: Tools): Language => {
    const language = languageOf(operand, tools);
    const letters = lettersOf(headOf(call.name, context), language);
    const mustBeDeterministic = (automaton: ClassAutomaton): boolean =>
      !summarize(automaton).isFinite && automaton.counters.length === 0 && !automaton.mode;
    for (const atom of atomsOf(language))
      if (
        atom.kind === "automaton" &&
        mustBeDeterministic(atom.automaton) &&
        tools.constructions?.mayBranch(atom.automaton, letters, tools.meter)
      )
        throw new InputError(NO_COMPLEMENT);
    return not(language);
  };
  return modelOf(call, context, {
    meaning,
    form({ constructions, meter }) {
      const language = not(formOf(operand, { constructions, meter }));
      return constructions.combine(
        language,
        lettersOf(headOf(call.name, context), language),
        meter,
      );
    },
    trusts: trustsOf(operand),
    isLogical: isLogical(operand),
    construction: "complement",
  });
};

/** Where the alternating automata can take it too, it stays one of theirs. */
const perValue: Overload = (call, context, scope) => {
  const operand = context.behaviours(onlyOperand(call), scope);
  if (!isReadable(operand) || context.values.kind === "integers") return undefined;
  const view = wrapping(operand, call, (language) => ({ kind: "perValue", language }));
  const shared = atomsOf(operand).every(isAutomaton)
    ? ALTERNATION!.perValue(call, context, scope)
    : undefined;
  return modelOf(
    call,
    context,
    view,
    shared?.kind === "behaviours" ? (shared.behaviours as Model) : undefined,
  );
};

const toCounters: Overload = (call, context, scope) => {
  const operand = context.behaviours(onlyOperand(call), scope);
  if (!isReadable(operand) || !modelsIn(operand).some((model) => "classes" in model))
    return undefined;
  return modelOf(call, context, {
    meaning(tools) {
      if (!tools.constructions) throw new InputError("`toCounters` cannot be watched");
      const language = languageOf(operand, tools);
      return wordsOf(
        tools.constructions.toCounters(
          language,
          lettersOf(headOf(call.name, context), language),
          tools.meter,
        ),
      );
    },
    trusts: [...trustsOf(operand), "toCounters"],
  });
};

const asFormula: Overload = (call, context, scope) => {
  const operand = context.behaviours(onlyOperand(call), scope);
  if (
    !isReadable(operand) ||
    !modelsIn(operand).some((model) => "classes" in model || model.kind === "registers")
  )
    return undefined;
  try {
    const meter = new Meter({ seconds: SECONDS_FOR_A_FORMULA });
    const language = located(call.span, () => languageOf(operand, { meter }));
    const body = located(call.span, () =>
      toMso(language, lettersOf(headOf(call.name, context), language), meter),
    );
    const formula: MsoModel = {
      kind: "mso",
      ...headOf(call.name, context),
      definition: { name: call.name, parameters: [], body },
      view: () => ({ language: { kind: "formula", formula: body }, domain: context.values }),
    };
    return modelOf(
      call,
      context,
      { meaning: () => and([language, SOME_EVENT]), trusts: trustsOf(operand) },
      formula,
    );
  } catch (error) {
    throw asExhaustion(error) ? new InputError("the result is too large", call.span) : error;
  }
};

export const OVERLOADS: Area["overloads"] = {
  union: joining("union", or),
  intersection: joining("intersection", and),
  complement,
  perValue,
  toCounters,
  toMso: asFormula,
};

export const CONSTRUCTIONS: Area["functions"] = {
  pipe(call, context, scope) {
    const [first, rest] = operandsOf(call, 2, 2, context, scope);
    const view = wrapping(rest, call, (language, tools) => {
      const transducer = languageOf(first, tools);
      if (transducer.kind !== "automaton")
        throw new InputError("`pipe` needs one automaton as its transducer");
      return { kind: "pipe", transducer: transducer.automaton, language };
    });
    return modelOf(call, context, {
      ...view,
      trusts: trustsOf(and([first, rest])),
      isLogical: isLogical(and([first, rest])),
    });
  },
  sorted(call, context, scope) {
    const [operand] = operandsOf(
      { ...call, operands: call.operands.toSpliced(1, 1) },
      1,
      1,
      context,
      scope,
    );
    requireOrder("sorted", context, call.span);
    const index = indexOf(call.operands[1], context, scope);
    return modelOf(call, context, {
      ...wrapping(operand, call, (language) => ({ kind: "sorted", index, language })),
      isLogical: true,
    });
  },
  star: construction((model, site) =>
    onRegisters("star", [model], site, ([automaton]) => star(automaton)),
  ),
  toClassMemory: translation(
    "toClassMemory",
    (tools, ...rest) => wordsOf(tools.toClassMemory(...rest)),
    refuseBeyondMemory,
  ),
  toClassCounter: translation(
    "toClassCounter",
    (tools, ...rest) => wordsOf(tools.toClassCounter(...rest)),
    refuseBeyondMemory,
  ),
  toContextCounter: translation("toContextCounter", (tools, ...rest) =>
    wordsOf(tools.toContextCounter(...rest)),
  ),
  toDataAutomaton: translation(
    "toDataAutomaton",
    (tools, ...rest) => tools.toDataAutomaton(...rest),
    refuseBeyondMemory,
  ),
  toGrouped: fromFormula("toGrouped", (tools, ...rest) => wordsOf(tools.toGrouped(...rest))),
  toOrderedAutomaton: fromFormula("toOrderedAutomaton", (tools, ...rest) =>
    tools.toOrderedAutomaton(...rest),
  ),
  toSortedAutomaton: fromFormula(
    "toSortedAutomaton",
    (tools, ...rest) => tools.toSortedAutomaton(...rest),
    (language) => and([language, { kind: "sorted", index: 0, language: TRUE }]),
  ),
};
