import { type Combination, InputError, Meter, unknownName } from "@myriad/core";
import type { Argument, Comparator, Formula, Term } from "@myriad/logics";
import { spellOutLabels } from "@myriad/register-automata/model";
import {
  type Alphabet,
  automatonOf,
  type Equations,
  equationsOf,
  flawOf,
  type Machine,
  type MuFormula,
} from "@myriad/temporal/model";
import type { Builtin, Statement } from "../../area.js";
import { combine } from "../../elaboration/connectives.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Model } from "../../problem.js";
import { parseStatements } from "../../syntax/blocks.js";
import {
  COMPARATORS,
  type Expression,
  type Name,
  parseModal,
  parseName,
  textOf,
} from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";
import { onlyOperand } from "../common/checks.js";
import {
  type EquationLine,
  readTreeSystem,
  structureOf,
  treeSystemModel,
} from "../data-trees/formulas.js";
import { vocabularyOf } from "../ltl/formulas.js";
import {
  isRegisterBehaviours,
  located,
  type RegisterModel,
  requireFewProps,
} from "../registers/models.js";
import { machineOf } from "./words.js";

export interface MuModel extends Model {
  readonly kind: "mu";
  readonly constructions: readonly string[];
  equations(meter: Meter): Equations;
}

const MODALITIES = { prefixes: ["X"], binders: ["freeze"] };

type Piece = { readonly kind: "piece"; readonly formula: MuFormula };

function alphabetOf({ events, props }: Context): Alphabet {
  return props.size > 0 ? { props: [...props] } : { events };
}

function declared(
  name: string,
  { events, props }: Context,
): Pick<Model, "name" | "events" | "props"> {
  return { name, events, props: props.size > 0 ? [...props] : undefined };
}

/** Reads right-hand sides. Which names are registers is known only after all have been read. */
class EquationReader {
  readonly registers = new Set<string>();
  readonly used = new Map<string, Name>();

  constructor(
    private readonly variables: ReadonlySet<string>,
    private readonly context: Context,
  ) {}

  read(expression: Expression, scope: Scope): MuFormula {
    const convert = (part: Combination<Piece>): MuFormula => {
      if (part.kind === "piece") return part.formula;
      const operands = (part.kind === "not" ? [part.operand] : part.operands).map(convert);
      const tests = operands.flatMap((operand) => (operand.kind === "test" ? [operand.test] : []));
      if (tests.length === operands.length)
        return {
          kind: "test",
          test:
            part.kind === "not"
              ? { kind: "not", operand: tests[0] }
              : { kind: part.kind, operands: tests },
        };
      if (part.kind !== "not") return { kind: part.kind, operands };
      throw new InputError(
        "in an equation only tests can be negated, not variables or steps",
        expression.span,
      );
    };
    return convert(
      combine<Piece>(expression, scope, (atom, inner) => ({
        kind: "piece",
        formula: this.atom(atom, inner),
      })),
    );
  }

  private atom(atom: Expression, scope: Scope): MuFormula {
    if (atom.kind === "call" && atom.operator === "X")
      return { kind: "X", operand: this.read(atom.operands[0], scope) };
    if (atom.kind === "call" && atom.operator === "freeze") {
      return atom.operands.slice(0, -1).reduceRight<MuFormula>(
        (operand, name) => {
          const register = scope.spell(name as Name);
          if (register === "data")
            throw new InputError("a register cannot be called `data`", name.span);
          this.registers.add(register);
          return { kind: "freeze", register, operand };
        },
        this.read(atom.operands.at(-1)!, scope),
      );
    }
    if (atom.kind === "name" && this.variables.has(scope.spell(atom)))
      return { kind: "variable", name: scope.spell(atom) };
    return { kind: "test", test: this.test(atom, scope) };
  }

  private test(atom: Expression, scope: Scope): Formula {
    const { context } = this;
    const vocabulary = vocabularyOf(context);
    if (atom.kind === "binary" && COMPARATORS.includes(atom.operator)) {
      if (/[<>]/.test(atom.operator)) vocabulary.checkOrder(atom.span);
      return {
        kind: "compare",
        comparator: atom.operator as Comparator,
        left: this.term(atom.left, scope),
        right: this.term(atom.right, scope),
      };
    }
    if (atom.kind !== "name" && atom.kind !== "call")
      throw new InputError(`\`${textOf(atom.span)}\` is neither true nor false`, atom.span);
    const name = scope.spell(atom.kind === "name" ? atom : atom.callee);
    if (context.eventsNamed(name).length === 0 && !context.props.has(name)) {
      const known = [
        ...this.variables,
        ...context.props,
        ...context.events.map((event) => event.name),
      ];
      throw unknownName(
        `variable or ${context.props.size > 0 ? "proposition" : "event"}`,
        name,
        known,
        atom.span,
      );
    }
    const values =
      atom.kind === "call"
        ? atom.operands.map((term): Argument =>
            term.kind === "name" && term.word === "_" ? { kind: "any" } : this.term(term, scope),
          )
        : undefined;
    vocabulary.checkEvent(name, values?.length, atom.span);
    return values?.length ? { kind: "event", name, arguments: values } : { kind: "event", name };
  }

  private term(term: Expression, scope: Scope): Term {
    if (term.kind !== "name" || scope.lookup(scope.spell(term)) !== undefined)
      return { kind: "literal", value: this.context.datum(scope.constant(term), term.span) };
    if (term.word === "data") return { kind: "data" };
    this.used.set(scope.spell(term), term);
    return { kind: "variable", name: scope.spell(term) };
  }
}

export function muStatement(parser: Parser): Statement {
  const target = parseName(parser);
  parser.expect("{");
  const block = parseStatements(parser, () => {
    const fixpoint =
      (["mu", "nu"] as const).find((word) => parser.accept(word)) ?? parser.fail("`mu` or `nu`");
    const variable = parseName(parser, "a variable");
    parser.expect("=");
    return { fixpoint, variable, body: parseModal(parser, MODALITIES) };
  });
  parser.expect("}");
  return {
    phase: "definitions",
    run(context, outer) {
      const lines = new Map<string, EquationLine>();
      outer.unroll(block, (line, scope) => {
        const name = scope.spell(line.variable);
        if (lines.has(name) || context.props.has(name) || context.eventsNamed(name).length > 0)
          throw new InputError(`\`${name}\` is already in use`, line.variable.span);
        lines.set(name, { ...line, scope });
      });
      if (lines.size === 0)
        throw new InputError("a system needs at least one equation", target.span);
      const structure = structureOf(lines, context);
      if (structure === "trees") {
        const behaviours = treeSystemModel(outer.spell(target), lines, context);
        return context.define(behaviours.name, { kind: "behaviours", behaviours }, target.span);
      }
      const reader = new EquationReader(new Set(lines.keys()), context);
      const equations = [...lines].map(([name, { fixpoint, body, scope }]) => ({
        fixpoint,
        name,
        body: reader.read(body, scope),
      }));
      for (const [name, { span }] of reader.used)
        if (!reader.registers.has(name))
          throw new InputError(
            `unknown register \`${name}\``,
            span,
            `no equation has \`freeze ${name}.\``,
          );
      const flaw = flawOf(equations, new Meter());
      if (flaw) throw new InputError(flaw.reason, lines.get(flaw.name)!.variable.span);
      const model: MuModel = {
        ...declared(outer.spell(target), context),
        kind: "mu",
        constructions: [],
        equations: () => equations,
        ...(structure === undefined && { onTrees: () => readTreeSystem(lines, context) }),
      };
      context.define(model.name, { kind: "behaviours", behaviours: model }, target.span);
    },
  };
}

export const automaton: Builtin = (call, context, scope) => {
  const system = context.behaviours(onlyOperand(call), scope) as MuModel;
  if (system.kind !== "mu")
    throw new InputError("this needs a formula, such as a `mu` system or one in `mso`", call.span);
  const alphabet = alphabetOf(context);
  let built: Machine | undefined;
  const machine = (meter: Meter): Machine =>
    (built ??= located(call.span, () =>
      automatonOf(system.equations(meter), alphabet, "infinite", meter),
    ));
  const common = {
    ...declared(call.name, context),
    kind: "registers",
    ordered: context.domain === "order",
    constructions: [...system.constructions, "automaton"],
  } as const;
  let model: RegisterModel = { ...common, automaton: (meter) => machine(meter).automaton };
  if ("props" in alphabet) {
    const labelled: RegisterModel["labelled"] = (meter) => ({
      skeleton: machine(meter).automaton,
      labels: machine(meter).labels!,
    });
    let spelled: Machine["automaton"] | undefined;
    model = {
      ...common,
      labelled,
      automaton: (meter) =>
        (spelled ??= spellOutLabels(labelled(meter), requireFewProps(alphabet.props), meter)),
    };
  }
  return { kind: "behaviours", behaviours: model };
};

export const toMu: Builtin = (call, context, scope) => {
  const operand = context.behaviours(onlyOperand(call), scope);
  if (!isRegisterBehaviours(operand) || operand.kind !== "registers")
    throw new InputError("this needs one register automaton", call.span);
  let built: Equations | undefined;
  const model: MuModel = {
    ...declared(call.name, context),
    kind: "mu",
    constructions: [...operand.constructions, "toMu"],
    equations: (meter) =>
      (built ??= located(call.span, () =>
        equationsOf(machineOf(operand, meter), alphabetOf(context), meter),
      )),
  };
  return { kind: "behaviours", behaviours: model };
};
