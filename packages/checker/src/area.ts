import type { Meter, Source, Span } from "@myriad/core";
import type { Context, Entity, NamedTask } from "./elaboration/context.js";
import type { Scope } from "./elaboration/scope.js";
import type { Behaviours, Model, PosedProblem, Procedure, Question, Structure } from "./problem.js";
import type { AutomatonItem } from "./syntax/automata.js";
import type { Expression } from "./syntax/expressions.js";
import type { Parser } from "./syntax/parser.js";

/** Statements run phase by phase, so a model sees every event, and a check every model. */
export const PHASES = ["declarations", "definitions", "checks"] as const;

export interface Statement {
  readonly phase: (typeof PHASES)[number];
  run(context: Context, scope: Scope): void;
  /** Looks for faults that only show once the whole phase has run. */
  verify?(context: Context, scope: Scope): void;
}

export interface AutomatonText {
  readonly name: string;
  readonly span: Span;
  /** With loops unrolled. */
  readonly items: readonly (readonly [AutomatonItem, Scope])[];
}

/** A kind of `automaton`, told apart by the memory that it declares. */
export interface AutomatonKind {
  readonly declarations: readonly string[];
  /** Whether `build` reads `on {φ}`. No other kind may have `on` in a file with `props`. */
  readonly readsProps?: boolean;
  /** Whether `build` reads `pick`, `emit`, `back` and `stay`. */
  readonly readsExtras?: boolean;
  /** Whether it takes an automaton that has only its declarations. @defaultValue always */
  takes?(text: AutomatonText, context: Context): boolean;
  build(text: AutomatonText, context: Context): Model;
  /** Looks for faults that only show once all definitions have run. */
  verify?(context: Context): void;
}

export interface Call {
  /** The name that a `let` gives the result, or else the call's text. */
  readonly name: string;
  readonly operands: readonly Expression[];
  readonly span: Span;
}

/** A construction or measure that the language can call by name. */
export type Builtin = (call: Call, context: Context, scope: Scope) => Entity;

/** Another meaning of a function. `undefined` if the operands are not this area's. */
export type Overload = (...parameters: Parameters<Builtin>) => Entity | undefined;

export interface ReadOptions {
  /** Where guards of a RALib file overlap, the first transition wins. @defaultValue false */
  readonly firstMatch?: boolean;
}

/** A file format of another tool. */
export interface Format {
  readonly name: string;
  /** Whether it has only ASCII outside its comments, so that these may be in any encoding. */
  readonly readsBytes?: boolean;
  /** Whether it is recognised only in an import, and only if no other format is. */
  readonly isFallback?: boolean;
  recognises(text: string): boolean;
  /** @param beside Fetches the file with the same name and another extension, or throws an `InputError`. */
  read(
    source: Source,
    name: string,
    options: ReadOptions,
    beside: (extension: string) => Source,
  ): Model;
  /** The `.myr` statements about `M` that stand in when the user gives no claim. */
  readonly defaultChecks: string;
}

export interface Writer {
  readonly format: string;
  /** `undefined` if the behaviours are not this area's. A promise, if an engine must be loaded. */
  write(subject: Behaviours, name: string, meter: Meter): string | Promise<string> | undefined;
}

/** All that one area of the theory adds to the language and to the routing table. */
export interface Area {
  /** For each keyword, the parser of what follows it. */
  readonly statements?: Readonly<
    Record<string, (parser: Parser, areas: readonly Area[]) => Statement>
  >;
  readonly automata?: readonly AutomatonKind[];
  /** No two areas may have one name here, nor among their statements or formats. */
  readonly functions?: Readonly<Record<string, Builtin>>;
  /** For names in another area's `functions`. These are asked first, in the order of the areas. */
  readonly overloads?: Readonly<Record<string, Overload>>;
  /** The meaning of `M(a, b)`, where M is a model. `undefined` if it is not this area's. */
  apply?(model: Behaviours, call: Call, scope: Scope): Entity | undefined;
  /** The words that may follow `is`. */
  readonly properties?: readonly string[];
  readonly formats?: readonly Format[];
  readonly writers?: readonly Writer[];
  readonly procedures?: readonly Procedure[];
  /** What `pose` is asked about. A claim without `on` goes to every area. @defaultValue finite words */
  readonly structures?: readonly Structure[];
  /** Whether `pose` is also asked about files whose values are whole numbers. */
  readonly readsIntegers?: boolean;
  /** The checks in another tool's property file, or `undefined` if it is none of this area's. */
  readProperties?(source: Source, model: Behaviours): NamedTask[] | undefined;
  /** `undefined` if the question is not this area's. */
  pose?(question: Question): PosedProblem | undefined;
}
