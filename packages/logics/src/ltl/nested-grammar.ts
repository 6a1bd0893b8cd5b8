import { InputError, type Span, unknownName } from "@myriad/core";
import type { Signature } from "@myriad/data-words";
import { nestingsOn } from "../nested/ways.js";
import type { Tokens } from "../tokens.js";
import { type Formula, type Modality, PATH_KINDS, type Way } from "./formula.js";

export interface NestedVocabulary {
  readonly signature: Signature;
  modality(name: string): Modality | undefined;
}

/** Whether parentheses come next that hold more than values. */
export function atFormulas(tokens: Tokens): boolean {
  if (!tokens.at("(")) return false;
  const isName = (ahead: number): boolean => /name|quoted/.test(tokens.peek(ahead).kind);
  for (let [ahead, depth] = [1, 1]; depth > 0 && tokens.peek(ahead).kind !== "end"; ahead++) {
    const { kind, text } = tokens.peek(ahead);
    if (kind === "symbol" && /[!&|<>=[]/.test(text)) return true;
    if (isName(ahead) && (isName(ahead + 1) || tokens.at("(", ahead + 1))) return true;
    depth += Number(tokens.at("(", ahead)) - Number(tokens.at(")", ahead));
  }
  return false;
}

/** `at(name)`, unless there are no threads, and so `at` can only be an event. */
export function threadAtom(
  name: string | undefined,
  nested: NestedVocabulary | undefined,
  span: Span,
): Formula | undefined {
  const threads = nested?.signature.threads?.map((thread) => thread.name) ?? [];
  if (name === undefined || threads.length === 0) return undefined;
  if (threads.includes(name)) return { kind: "at", thread: name, operands: [] };
  throw unknownName("thread", name, threads, span);
}

function faultOf(operator: string, way: Way, signature: Signature): string | undefined {
  const isStep = /X|Y/.test(operator);
  if (way.kind === undefined)
    return way.nesting && "a nesting goes with a kind of path, such as `summary`";
  if (isStep !== (way.kind === "match"))
    return isStep
      ? `\`${operator}\` takes \`match\` or a thread, not \`${way.kind}\``
      : "only `X`, `WX` and `Y` take `match`";
  if (signature.nestings.length === 0) return `\`${way.kind}\` needs a \`nesting\``;
  const { matched, torn } = nestingsOn(way, signature);
  if (torn !== undefined)
    return `thread \`${way.thread}\` has only some of the calls and returns of \`${torn}\``;
  if (way.thread && matched.length > 1 && /summary|down|call/.test(way.kind))
    return `thread \`${way.thread}\` has several nestings, so name one of them in the brackets`;
  return undefined;
}

/** The brackets of `U[main, abstract]`, if they come next. */
export function readWay<Scope>(
  operator: string,
  tokens: Tokens,
  dialect: { name(what: string): (scope: Scope) => string },
): ((scope: Scope, nested: NestedVocabulary | undefined) => Way) | undefined {
  if (!tokens.at("[") || !/name|quoted/.test(tokens.peek(1).kind) || tokens.at("ratio", 1))
    return undefined;
  const first = tokens.next();
  const words = tokens.list(() => ({
    span: tokens.peek(),
    spell: dialect.name("a thread or a kind of path"),
  }));
  tokens.expect("]");
  const span = tokens.since(first);
  return (scope, nested) => {
    if (nested === undefined) {
      const hint = "a `watch` has neither, and a time bound is written as in `F[<= 5s]`";
      throw new InputError("these brackets need a `nesting` or a `thread`", span, hint);
    }
    const { nestings, threads = [] } = nested.signature;
    const known = {
      kind: PATH_KINDS as readonly string[],
      thread: threads.map(({ name }) => name),
      nesting: nestings.map(({ name }) => name),
    };
    const way: Record<string, string> = {};
    for (const word of words) {
      const name = word.spell(scope);
      const [field] = Object.entries(known).find(([, names]) => names.includes(name)) ?? [];
      if (field === undefined)
        throw unknownName("thread or kind of path", name, Object.values(known).flat(), word.span);
      if (field in way) throw new InputError(`the brackets already have a ${field}`, word.span);
      way[field] = name;
    }
    const fault = faultOf(operator, way, nested.signature);
    if (fault !== undefined) throw new InputError(fault, span);
    return way;
  };
}
