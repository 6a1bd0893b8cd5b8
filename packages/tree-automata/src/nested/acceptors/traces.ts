import { getOrCreate } from "@myriad/core";
import { matchingOf, takesPart, type Word } from "@myriad/data-words";
import type { Acceptor } from "../model/acceptor.js";
import { tagged } from "../model/runs.js";
import type { Workspace } from "./workspace.js";

/** The reorderings of a word. A state says how far each of its chains has been read. */
export function ofTrace(word: Word, work: Workspace): Acceptor {
  const { nestings, threads = [] } = work.alphabet;
  const [positions] = tagged(word, work.alphabet);
  const { partners } = matchingOf(word, nestings)!;
  const letters = word.map((event) => work.letterOf(event));
  const byName = new Map<string, number[]>();
  // An event of no thread is free to move. Unless it is matched, its copies may as well keep their order.
  const chainsAt = word.map((event, at) => {
    const own = threads
      .filter((thread) => takesPart(thread, event))
      .map(({ name }) => `thread ${name}`);
    const names = own.length > 0 ? own : [partners[at] < 0 ? `${letters[at]}` : `at ${at}`];
    return names.map((name) => {
      const chain = getOrCreate(byName, name, () => []);
      chain.push(at);
      return chain;
    });
  });
  const chains = [...byName.values()];
  const numbers = chainsAt.map((own) => own.map((chain) => chains.indexOf(chain)));
  return work.acceptor<number[], number>({
    stacks: nestings.map((_, at) => at),
    initial: [chains.map(() => 0)],
    step(read, { letter, role }, popped) {
      work.meter.tick(chains.length);
      const heads = new Set(chains.map((chain, at) => chain[read[at]]));
      return [...heads]
        .filter((at) => letters[at] === letter && positions[at].role === role)
        .filter((at) => role !== "return" || partners[at] === popped)
        .filter((at) => numbers[at].every((chain) => chains[chain][read[chain]] === at))
        .map((at) => ({
          to: read.map((count, chain) => count + Number(numbers[at].includes(chain))),
          pushed: at,
        }));
    },
    accepts: (read) => chains.every(({ length }, at) => read[at] === length),
  });
}
