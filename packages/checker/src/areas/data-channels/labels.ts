import { constantTruth, range, uniqueNamer } from "@myriad/core";
import type { DataLabels } from "@myriad/counter-systems/channels";
import { StepPrinter } from "@myriad/register-automata/formats";
import type { DataModel } from "../channels/model.js";

export function dataLabels({
  data: { plain, registers, steps },
  arrange,
}: DataModel): DataLabels[] {
  return steps.map(({ taken, arity, test, updates, given }, at) => {
    const own = `${plain.processes[plain.transitions[at].process].name}.`;
    const names = registers.map((name) => (name.startsWith(own) ? name.slice(own.length) : name));
    const unique = uniqueNamer(names);
    const lists = [...taken, arity].map((count) => range(count).map(() => unique("v")));
    const printer = new StepPrinter({ registers: names, variables: [] }, lists.flat());
    return {
      event: lists.at(-1)!,
      arrange,
      taken: lists,
      given: given.map((terms) => terms.map((term) => printer.term(term))),
      clauses: [
        ...(constantTruth(test) ? [] : [`if ${printer.guard(test)}`]),
        ...printer.actions({ to: 0, guard: test, updates }),
      ],
    };
  });
}
