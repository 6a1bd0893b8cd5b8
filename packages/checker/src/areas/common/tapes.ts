import { InputError, range } from "@myriad/core";
import {
  type DataValue,
  formatName,
  formatValue,
  type Lasso,
  lasso,
  type Word,
} from "@myriad/data-words";
import { column, convolution, valueIn } from "@myriad/tree-automata/model";
import type { Statement } from "../../area.js";
import { type Expression, type Name, parseName, parseSum } from "../../syntax/expressions.js";
import type { Parser } from "../../syntax/parser.js";

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** `tapes(u = [1, 2], v = [])`, or with `loop` before the values that repeat for ever. */
export function tapesStatement(parser: Parser, target: Name): Statement {
  const keyword = parser.next();
  const items = parser.optionalArguments(() => {
    const name = parseName(parser, "a tape");
    parser.expect("=");
    parser.expect("[");
    let loop: number | undefined;
    const values: Expression[] = [];
    while (!parser.accept("]")) {
      if (values.length > 0 && !parser.accept(",")) parser.fail("`,` or `]`");
      if (loop === undefined && parser.accept("loop")) loop = values.length;
      values.push(parseSum(parser));
    }
    return { name, values, loop };
  })!;
  return {
    phase: "definitions",
    run(context, scope) {
      const contents = new Map<string, DataValue[]>();
      for (const { name, values } of items) {
        if (contents.has(scope.spell(name)))
          throw new InputError("this tape is named twice", name.span);
        contents.set(
          scope.spell(name),
          values.map((value) => context.datum(scope.constant(value), value.span)),
        );
      }
      const tapes = [...contents.keys()];
      const starts = items.flatMap(({ loop }) => loop ?? []);
      let word: Word | Lasso = convolution(contents);
      if (starts.length > 0) {
        if (starts.length < items.length)
          throw new InputError("either all tapes have a `loop`, or none", keyword);
        const periods = items.map(({ values }, at) => values.length - starts[at]);
        const [start, period] = [
          Math.max(...starts),
          periods.reduce((all, one) => (all / gcd(all, one)) * one),
        ];
        scope.expansion.spend(period, keyword);
        const indexOf = (tape: number, at: number): number =>
          at < starts[tape] ? at : starts[tape] + ((at - starts[tape]) % periods[tape]);
        const columns = range(start + period).map((at) =>
          column(
            new Map(tapes.map((name, tape) => [name, contents.get(name)![indexOf(tape, at)]])),
          ),
        );
        word = lasso(columns.slice(0, start), columns.slice(start));
      }
      context.define(scope.spell(target), { kind: "word", word, tapes }, target.span);
    },
  };
}

export function formatTapes(word: Word | Lasso, tapes: readonly string[]): string {
  const contents = tapes.map((tape) => {
    const values = (columns: Word): string[] =>
      columns.flatMap((one) => valueIn(one, tape) ?? []).map(formatValue);
    const texts =
      "loop" in word
        ? [...values(word.prefix), `loop ${values(word.loop).join(", ")}`]
        : values(word);
    return `${formatName(tape)} = [${texts.join(", ")}]`;
  });
  return `tapes(${contents.join(", ")})`;
}
