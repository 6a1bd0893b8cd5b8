import {
  constantTruth,
  dotGraph,
  dotLabel,
  FALSE,
  mapAtoms,
  TRUE,
  uniqueNamer,
} from "@myriad/core";
import { formatValue } from "@myriad/data-words";
import { StepPrinter } from "@myriad/register-automata/formats";
import type { Guard } from "@myriad/register-automata/model";
import type {
  StackAtom,
  StackAutomaton,
  StackCondition,
} from "@myriad/underapproximation/data-stacks/model";

const withValues = (name: string, values: readonly string[]): string =>
  values.length === 0 ? name : `${name}(${values.join(", ")})`;

/** A Graphviz drawing. A location that can accept is doubled unless all do, and shows its condition. */
export function drawWithStacks(automaton: StackAutomaton): string {
  const { skeleton, symbols, stacks, actions, accepting } = automaton;
  const cell = (
    verb: string,
    { stack = 0, symbol }: { stack?: number; symbol: number },
    values: readonly string[],
  ): string => `${verb} ${stacks[stack].name} ${withValues(symbols[symbol].name, values)}`;
  const printerFor = (parameters: readonly string[]): StepPrinter => {
    const printer: StepPrinter = new StepPrinter(skeleton, parameters, (given) => {
      const atom = given as StackAtom;
      if (atom.kind !== "peek")
        return atom.kind === "empty" ? `empty ${stacks[atom.stack ?? 0].name}` : undefined;
      const values = atom.terms.map((term) => (term ? printer.term(term) : "_"));
      return cell("peek", atom, values);
    });
    return printer;
  };
  const clause = (word: string, parts: readonly string[]): string[] =>
    parts.length === 0 ? [] : [`${word} ${parts.join(", ")}`];
  const condition = (printer: StepPrinter, test: StackCondition): string[] =>
    constantTruth(test) === undefined ? [`if ${printer.guard(test as Guard)}`] : [];
  const plain = printerFor([]);
  const nodes = skeleton.locations.map((name, location) => {
    const here = mapAtoms<StackAtom, StackAtom>(accepting, (atom) =>
      atom.kind !== "at" ? atom : atom.location === location ? TRUE : FALSE,
    );
    const isMarked = constantTruth(here) !== false && constantTruth(accepting) !== true;
    const label = dotLabel([name, ...condition(plain, here)]);
    return `n${location} [${label}${isMarked ? ", peripheries=2" : ""}]`;
  });
  const first = stacks.flatMap(({ bottom }, stack) =>
    bottom
      ? cell(
          "push",
          { stack, symbol: bottom[0] },
          bottom[1].map((value) => formatValue(value!)),
        )
      : [],
  );
  const starts = skeleton.starts.flatMap((start, index) => {
    const effects = clause("do", [...plain.actions(start), ...first]);
    return [
      `start${index} [shape=point]`,
      `start${index} -> n${start.to} [${dotLabel([...condition(plain, start.guard), ...effects])}]`,
    ];
  });
  const edges = skeleton.transitions.map((step, index) => {
    const { top, test = step.guard, pushes } = actions[index];
    const event = step.event === null ? undefined : skeleton.events[step.event];
    const unique = uniqueNamer([...skeleton.registers, ...skeleton.variables.map((v) => v.name)]);
    const [below, read] = [top && symbols[top.symbol], event].map(
      (type) => type?.parameters.map((wish) => unique(wish || "v")) ?? [],
    );
    const printer = printerFor([...below, ...read]);
    const pushed = pushes.map((push) =>
      cell(
        "push",
        push,
        push.terms.map((term) => printer.term(term)),
      ),
    );
    const lines = [
      ...(event ? [withValues(event.name, read)] : []),
      ...(top ? [cell(top.pops ? "pop" : "peek", top, below)] : []),
      ...(constantTruth(test) === false ? ["if false"] : condition(printer, test)),
      ...clause("do", [...printer.actions(step), ...pushed]),
    ];
    return `n${step.from} -> n${step.to} [${dotLabel(lines)}${event ? "" : ", style=dashed"}]`;
  });
  return dotGraph([...nodes, ...starts, ...edges]);
}
