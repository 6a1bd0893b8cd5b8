import { getOrCreate, InputError } from "@myriad/core";
import { type Formula, type Formulas, ORIGIN, type Sort } from "../compiler/formulas.js";
import type {
  MonaExpression,
  MonaPredicate,
  MonaProgram,
  MonaVariable,
  UniverseUse,
} from "../model/mona.js";
import { TREES } from "../model/relations.js";
import { bind, Frame, type Meaning } from "./frame.js";
import { down, type Members, type Place, placeAt, Terms } from "../compiler/terms.js";

/** The value of an expression. Only the field for its sort is present. */
interface Value {
  readonly truth?: Formula;
  readonly place?: Place;
  readonly members?: Members;
  readonly universes: readonly string[];
}

interface Binding {
  readonly value: Value;
  /** The restrictions that each use brings. */
  restrictions(free: number): readonly Formula[];
}

type Environment = ReadonlyMap<MonaVariable, Binding>;

const SET_OPERATORS = { union: "or", inter: "and", "\\": "without" } as const;

/** Translates a MONA program. Its restrictions follow Klarlund's three-valued semantics. */
export class Translation {
  private readonly terms: Terms;
  private readonly globals = new Map<MonaVariable, Binding>();
  private readonly calls = new Map<MonaPredicate, Map<string, Meaning>>();
  /** The variables whose restrictions are being translated, and so do not apply to themselves. */
  private readonly restricting: Binding[] = [];
  private inDefault = false;

  /** @param names The free variables, which are numbered in this order. */
  constructor(
    private readonly f: Formulas,
    private readonly program: MonaProgram,
    private readonly names: readonly string[],
  ) {
    this.terms = new Terms(f);
    for (const variable of program.variables) {
      this.declare(variable, names.indexOf(variable.name), this.globals);
    }
  }

  /** The program's formula, with all that it assumes among the restrictions. */
  meaning(): Meaning {
    const { f, program, globals } = this;
    const frame = new Frame(f, this.names.length);
    const truthOf = (part: MonaExpression): Formula => this.value(part, globals, frame).truth!;
    const truth = f.and(program.formulas.map(truthOf));
    const assumed = program.assertions.map(truthOf);
    for (const [variable, { value, restrictions }] of globals) {
      assumed.push(...restrictions(frame.free), this.domain(value));
      if (program.extent && variable.sort !== "boolean")
        assumed.push(this.inExtent(value, frame.free));
    }
    return frame.close(truth, assumed);
  }

  /** `allpos` and `lastpos` say that nothing lies beyond their variable, which has no gaps. */
  private inExtent(value: Value, free: number): Formula {
    const { f, terms } = this;
    const extent = this.globals.get(this.program.extent!)!.value;
    const own = value.members ?? terms.singleton(value.place!);
    const all = extent.members ?? terms.interval(placeAt(ORIGIN), extent.place!);
    if (value !== extent) return terms.isEmpty(terms.combine("without", own, all), free);
    if (extent.members === undefined) return f.true;
    const parents = terms.image(own, (from, to, next) =>
      f.structures.arity === 1
        ? terms.isBack(from, 1, to, next)
        : terms.isUp(from, to, value.universes, next),
    );
    return terms.isEmpty(terms.combine("without", parents, all), free);
  }

  private domain({ place, members, universes }: Value): Formula {
    if (universes[0] === "" || (place ?? members) === undefined) return this.f.true;
    return this.f.atom(TREES.within(universes), [
      place ? this.f.bit(place.variable) : (members as number),
    ]);
  }

  private universesOf(
    uses: readonly UniverseUse[] | undefined,
    known: Environment,
  ): readonly string[] {
    if (uses === undefined) return this.program.universes;
    const paths = uses.flatMap((use) =>
      typeof use === "string" ? use : this.lookup(use, known).value.universes,
    );
    return [...new Set(paths)].sort();
  }

  private lookup(variable: MonaVariable, known: Environment): Binding {
    return known.get(variable) ?? this.globals.get(variable)!;
  }

  private declare(
    variable: MonaVariable,
    number: number,
    known: Map<MonaVariable, Binding>,
  ): Value {
    const { f } = this;
    const { sort } = variable;
    const universes = this.universesOf(variable.universes, known);
    const value =
      sort === "boolean"
        ? { truth: f.truth(f.bit(number)), universes }
        : sort === "set"
          ? { members: f.bit(number), universes }
          : { place: placeAt(number), universes };
    known.set(variable, this.restricted(variable, value, known, true));
    return value;
  }

  /** Binds a variable that has its own `where`, or else perhaps the default one. */
  private restricted(
    variable: MonaVariable,
    value: Value,
    known: Environment,
    takesDefault: boolean,
  ): Binding {
    const fallback = takesDefault ? this.program.defaults[variable.sort] : undefined;
    if (!variable.where && !fallback) return { value, restrictions: () => [] };
    let plain: readonly Formula[] | undefined;
    const translate = (free: number): readonly Formula[] => {
      const { inDefault } = this;
      this.restricting.push(binding);
      this.inDefault ||= !variable.where;
      const { truth, restrictions } = variable.where
        ? this.formula(variable.where, known, free)
        : this.formula(fallback!.where!, new Map([[fallback!, binding]]), free);
      this.inDefault = inDefault;
      this.restricting.pop();
      return [...restrictions, truth];
    };
    const binding: Binding = {
      value,
      restrictions: (free) => {
        if (this.restricting.includes(binding) || (this.inDefault && !variable.where)) return [];
        return this.restricting.length > 0 ? translate(free) : (plain ??= translate(free));
      },
    };
    return binding;
  }

  private formula(expression: MonaExpression, known: Environment, free: number): Meaning {
    const frame = new Frame(this.f, free);
    return frame.close(this.truth(expression, known, frame));
  }

  private truth(expression: MonaExpression, known: Environment, frame: Frame): Formula {
    const { f } = this;
    const absorb = ({ truth, restrictions }: Meaning): Formula => {
      frame.restrictions.push(...restrictions);
      return truth;
    };
    f.meter.tick();
    switch (expression.kind) {
      case "truth":
        return expression.value ? f.true : f.false;
      case "exists":
      case "forall": {
        const flip = (meaning: Meaning): Meaning =>
          expression.kind === "exists" ? meaning : { ...meaning, truth: f.not(meaning.truth) };
        const { variables, body } = expression;
        const { free } = frame;
        const inner = new Map(known === this.globals ? [] : known);
        const values = variables.map((variable, at) => this.declare(variable, free + at, inner));
        const bound = variables.reduceRight(
          (meaning, { sort }, at) =>
            bind(f, free + at, sort as Sort, this.domain(values[at]), meaning),
          flip(this.formula(body, inner, free + variables.length)),
        );
        return absorb(flip(bound));
      }
      case "let": {
        const inner = new Map(known);
        expression.variables.forEach((variable, at) => {
          const value = this.value(expression.operands[at], known, frame);
          inner.set(variable, this.restricted(variable, value, inner, true));
        });
        return absorb(this.formula(expression.body, inner, frame.free));
      }
      case "call":
        return absorb(this.call(expression.predicate, expression.operands, known, frame));
      case "isRoot": {
        const { place } = this.value(expression.operand, known, frame);
        return this.terms.isRoot(place!, this.universesOf(expression.universes, known), frame.free);
      }
      case "operation":
        return this.connect(expression, known, frame);
      default:
        return this.value(expression, known, frame).truth!;
    }
  }

  private connect(
    expression: MonaExpression & { kind: "operation" },
    known: Environment,
    frame: Frame,
  ): Formula {
    const { f, terms } = this;
    const values = expression.operands.map((operand) => this.value(operand, known, frame));
    const [a, b] = values;
    const { free } = frame;
    switch (expression.operator) {
      case "~":
        return f.not(a.truth!);
      case "&":
        return f.and(values.map(({ truth }) => truth!));
      case "|":
        return f.or(values.map(({ truth }) => truth!));
      case "=>":
        return f.implies(a.truth!, b.truth!);
      case "<=>":
        return f.iff(a.truth!, b.truth!);
      case "=":
        return a.place
          ? terms.equal(a.place, b.place!, free)
          : terms.sameSet(a.members!, b.members!, free);
      case "<":
        return terms.less(a.place!, b.place!, free);
      case "<=":
        return terms.atMost(a.place!, b.place!, free);
      case "in":
        return terms.member(a.place!, b.members!, free);
      case "sub":
        return terms.isEmpty(terms.combine("without", a.members!, b.members!), free);
      case "isEmpty":
        return terms.isEmpty(a.members!, free);
      default:
        frame.restrictions.push(a.truth!);
        return f.true;
    }
  }

  /** A macro's arguments restrict it where they are used. A predicate's always do. */
  private call(
    predicate: MonaPredicate,
    operands: readonly MonaExpression[],
    known: Environment,
    frame: Frame,
  ): Meaning {
    const inner = new Map<MonaVariable, Binding>();
    let key = `${frame.free}`;
    let isShared = this.restricting.length === 0;
    predicate.parameters.forEach((parameter, at) => {
      const before = frame.restrictions.length;
      const value = this.value(operands[at], known, frame);
      const { truth, place, members, universes } = value;
      if (predicate.isMacro) {
        const own = frame.restrictions.splice(before);
        inner.set(parameter, { value, restrictions: () => own });
        for (const { id } of own) key += `,${id}`;
      } else {
        const isVariable = operands[at].kind === "variable" && !place?.path;
        inner.set(parameter, this.restricted(parameter, value, inner, isVariable));
        key += `,${isVariable}`;
      }
      if (typeof members === "function") isShared = false;
      else key += `;${truth?.id ?? members ?? place?.variable} ${place?.path} ${universes}`;
    });
    const expand = (): Meaning => this.formula(predicate.body, inner, frame.free);
    if (!isShared) return expand();
    return getOrCreate(
      getOrCreate(this.calls, predicate, () => new Map()),
      key,
      expand,
    );
  }

  private value(expression: MonaExpression, known: Environment, frame: Frame): Value {
    const { terms, program } = this;
    if (expression.kind === "variable") {
      const binding = this.lookup(expression.variable, known);
      frame.restrictions.push(...binding.restrictions(frame.free));
      return binding.value;
    }
    if (expression.sort === "boolean") {
      const { truth, restrictions } = this.formula(expression, known, frame.free);
      frame.restrictions.push(...restrictions);
      return { truth, universes: program.universes };
    }
    const operands =
      "operands" in expression
        ? expression.operands
        : "operand" in expression
          ? [expression.operand]
          : [];
    const values = operands.map((operand) => this.value(operand, known, frame));
    const [a, b] = values;
    const own =
      "universe" in expression
        ? this.universesOf([expression.universe], known)
        : values.flatMap((value) => value.universes);
    const universes = own.length === 0 ? program.universes : [...new Set(own)].sort();
    const defined = (relation: (place: Place, free: number) => Formula): Place =>
      placeAt(frame.define((variable, free) => relation(placeAt(variable), free)));
    const mapped = (related: (from: Place, to: Place, free: number) => Formula): Value =>
      a.place
        ? { place: defined((to, free) => related(a.place!, to, free)), universes }
        : { members: terms.image(a.members!, related), universes };
    switch (expression.kind) {
      case "number":
        return { place: { variable: ORIGIN, path: "0".repeat(expression.value) }, universes };
      case "root":
        if (universes.length > 1) throw new InputError("`root` is applied to several universes");
        return { place: { variable: ORIGIN, path: universes[0] }, universes };
      case "down":
        if (a.place) return { place: down(a.place, expression.path), universes };
        return mapped((from, to, free) => terms.equal(down(from, expression.path), to, free));
      case "back":
        return mapped((from, to, free) => terms.isBack(from, expression.steps, to, free));
      case "modulo": {
        const modulus = this.value(expression.modulus, known, frame).place!;
        let place = a.place!;
        for (let step = 0; step < Math.abs(expression.steps); step++) {
          place = defined((to, free) =>
            terms.isCyclicStep(place, expression.steps > 0, modulus, to, free),
          );
        }
        return { place, universes };
      }
      case "operation":
        break;
      default:
        return { universes };
    }
    const { operator } = expression;
    switch (operator) {
      case "^":
        return mapped((from, to, free) => terms.isUp(from, to, universes, free));
      case "min":
      case "max":
        return {
          place: defined((place, free) => terms.isExtreme(operator, a.members!, place, free)),
          universes,
        };
      case "...":
        return { members: terms.interval(a.place!, b.place!), universes };
      case "{}": {
        const parts = values.map(({ members, place }) => members ?? terms.singleton(place!));
        return { members: terms.union(parts), universes };
      }
      default: {
        const name = SET_OPERATORS[operator as keyof typeof SET_OPERATORS];
        return { members: terms.combine(name, a.members!, b.members!), universes };
      }
    }
  }
}
