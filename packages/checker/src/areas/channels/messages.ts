import { getOrCreate, InputError } from "@myriad/core";
import type { Scope } from "../../elaboration/scope.js";
import type { Transfer, TransitionSyntax } from "../../syntax/automata.js";
import { ARITHMETIC, type Expression } from "../../syntax/expressions.js";
import type { Variables } from "./model.js";

/** A transition, with what its names mean. */
export interface Line {
  readonly syntax: TransitionSyntax;
  readonly scope: Scope;
  readonly variables: Variables;
}

function isTruth(value: Expression, scope: Scope, isFlag: (name: string) => boolean): boolean {
  if (value.kind === "name") {
    return value.word === "true" || value.word === "false" || isFlag(scope.spell(value));
  }
  if (value.kind === "prefix") return value.operator === "!";
  if (value.kind === "binary") return !ARITHMETIC.includes(value.operator);
  return value.kind === "junction" || value.kind === "for";
}

/** Messages are declared by use. This infers how many values each has, and which are Boolean. */
export class MessageTypes {
  private readonly flags = new Map<string, boolean[]>();
  private found = 0;

  constructor(lines: readonly Line[]) {
    // A received value may be sent on, so types spread until nothing changes.
    for (let before = -1; before < this.found;) {
      before = this.found;
      for (const line of lines) this.learn(line);
    }
  }

  /** For each value of the message, whether it is a truth value. */
  of({ channel, message, values = [], span }: Transfer, scope: Scope): boolean[] {
    const name = scope.spell(message);
    const key = JSON.stringify([scope.spell(channel), name]);
    const flags = getOrCreate(this.flags, key, () => values.map(() => false));
    if (flags.length === values.length) return flags;
    const counts = `${values.length} value(s) here, but ${flags.length} earlier`;
    throw new InputError(`message \`${name}\` carries ${counts}`, span);
  }

  private learn({ syntax: { receives = [], sends = [] }, scope, variables }: Line): void {
    const received = new Set<string>();
    const note = (transfer: Transfer, inner: Scope): boolean[] => {
      const flags = this.of(transfer, inner);
      const isFlag = (name: string): boolean =>
        received.has(name) || variables.get(name)?.type === "bool";
      transfer.values?.forEach((value, at) => {
        if (flags[at] || !isTruth(value, inner, isFlag)) return;
        flags[at] = true;
        this.found++;
      });
      return flags;
    };
    for (const receive of receives) {
      if (receive.values === undefined) continue;
      const flags = note(receive, scope);
      receive.values.forEach((value, at) => {
        if (flags[at] && value.kind === "name") received.add(scope.spell(value));
      });
    }
    scope.unroll(sends, note);
  }
}
