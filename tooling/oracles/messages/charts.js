// Runs and charts by brute force. A channel holds its send events, and a cut is a count for each process.

function stepsFrom(system, { locations, held, events }) {
  return system.transitions.flatMap((transition, index) => {
    const { process, from, to, event, receives, sends } = transition;
    if (locations[process] !== from) return [];
    const labelled = (run, own) => {
      const label = run.events.length === events.length ? event : undefined;
      return [...run.events, { process, label, ...own }];
    };
    let runs = [
      { locations: locations.with(process, to), held, events, step: { transition: index } },
    ];
    for (const { channel, name } of receives) {
      const { kind } = system.structures[channel];
      runs = runs.flatMap((run) =>
        run.held[channel].flatMap((write, at, items) => {
          const isNext = kind === "bag" || at === (kind === "queue" ? 0 : items.length - 1);
          if (!isNext || run.events[write].name !== name) return [];
          const rest = run.held.with(channel, items.toSpliced(at, 1));
          const step = { ...run.step, taken: [kind === "bag" ? at : 0] };
          return [{ ...run, step, held: rest, events: labelled(run, { channel, write }) }];
        }),
      );
    }
    for (const { channel, name } of sends) {
      const { lossy, capacity } = system.structures[channel];
      runs = runs.flatMap((run) => {
        const sent = { ...run, events: labelled(run, { channel, name }) };
        const items = [...run.held[channel], run.events.length];
        return [
          ...(items.length <= capacity ? [{ ...sent, held: run.held.with(channel, items) }] : []),
          ...(lossy ? [{ ...sent, step: { ...run.step, dropped: [0] } }] : []),
        ];
      });
    }
    return receives.length + sends.length > 0 ? runs : [{ ...runs[0], events: labelled(runs[0]) }];
  });
}

const START = { locations: [0, 0], held: [[], []], events: [] };

/** Every run of at most so many steps, as the list of its configurations. */
export function runsOf(system, most = Infinity) {
  const runs = [[START]];
  for (const run of runs)
    if (run.length <= most)
      for (const next of stepsFrom(system, run.at(-1))) runs.push([...run, next]);
  return runs;
}

/** The configurations along some steps. */
export function follow(system, steps) {
  const run = [START];
  const keyOf = ({ transition, taken = [0], dropped = [] }) => `${transition} ${taken} ${dropped}`;
  for (const step of steps)
    run.push(stepsFrom(system, run.at(-1)).find((next) => keyOf(next.step) === keyOf(step)));
  return run;
}

/** The events of the accepted runs, once for each chart, by a text that tells the charts apart. */
export function chartsOf(system) {
  const ends = runsOf(system).map((run) => run.at(-1));
  const accepted = ends.filter(
    ({ locations, held }) =>
      held.flat().length === 0 &&
      system.processes.every(({ final }, at) => final.includes(locations[at])),
  );
  const keyOf = (events) => {
    const lines = [0, 1].map((own) => events.filter(({ process }) => process === own));
    const cell = ({ process, label, write }) =>
      `${label} ${lines[1 - process].indexOf(events[write])}`;
    return lines.map((line) => line.map(cell)).join("|");
  };
  return new Map(accepted.map(({ events }) => [keyOf(events), events]));
}

/** Whether the steps after `loop` can repeat for ever, in a way that every process accepts. */
export function isFairLasso(system, run, loop) {
  const keyOf = ({ locations, held, events }) =>
    JSON.stringify([locations, held.map((items) => items.map((write) => events[write].name))]);
  return (
    keyOf(run[loop]) === keyOf(run.at(-1)) &&
    system.processes.every(({ final, recurring = final }, at) => {
      const own = run.slice(loop + 1).filter(({ events }) => events.at(-1).process === at);
      if (own.length === 0) return final.includes(run.at(-1).locations[at]);
      return own.some(({ locations }) => recurring.includes(locations[at]));
    })
  );
}

/** @param reach Whether an operator at the first cut looks as far as the second. */
export function satisfies(whole, events, reach = () => true) {
  const lines = [0, 1].map((own) => events.filter(({ process }) => process === own));
  const isCut = (cut) =>
    lines.every(
      (line, at) =>
        cut[at] <= line.length &&
        line
          .slice(0, cut[at])
          .every(({ write }) => lines[1 - at].indexOf(events[write]) < cut[1 - at]),
    );
  const cuts = [];
  for (let p = 0; p <= lines[0].length; p++)
    for (let q = 0; q <= lines[1].length; q++) if (isCut([p, q])) cuts.push([p, q]);
  const within = (small, large) => small[0] <= large[0] && small[1] <= large[1];
  const size = ([p, q]) => p + q;
  const isMatched = (event) =>
    event.write !== undefined || events.some(({ write }) => events[write] === event);
  const known = new Map(cuts.map((cut) => [cut, new Map()]));
  const compute = (formula, cut) => {
    if (formula.kind === "not") return !holds(formula.operand, cut);
    if (formula.kind === "and") return formula.operands.every((part) => holds(part, cut));
    const later = cuts.filter((other) => within(cut, other));
    if (formula.kind === "until") {
      const ends = later.filter((end) => reach(cut, end));
      return ends.some(
        (end) =>
          holds(formula.right, end) &&
          ends.every((other) => other === end || !within(other, end) || holds(formula.left, other)),
      );
    }
    return later.some((next) => {
      if (size(next) !== size(cut) + 1) return false;
      const event = next[0] > cut[0] ? lines[0][cut[0]] : lines[1][cut[1]];
      return (
        [undefined, event.label].includes(formula.label) &&
        [undefined, isMatched(event)].includes(formula.matched) &&
        holds(formula.operand, next)
      );
    });
  };
  const holds = (formula, cut) => {
    if (!known.get(cut).has(formula)) known.get(cut).set(formula, compute(formula, cut));
    return known.get(cut).get(formula);
  };
  return holds(whole, cuts[0]);
}

/**
 * The truth of a formula of depth at most 2 on an infinite chart, where each operator looks a few rounds
 * beyond its cut. That is exact only for enough rounds, which for such small loops these are.
 */
export function satisfiesForEver(formula, system, steps, loop, ahead = 4) {
  const rounds = Array.from({ length: 2 * ahead + 4 }, () => steps.slice(loop));
  const run = follow(system, [...steps.slice(0, loop), ...rounds.flat()]);
  const countsAfter = (round) => {
    const { events } = run[loop + round * (steps.length - loop)];
    return [0, 1].map((own) => events.filter(({ process }) => process === own).length);
  };
  const ends = rounds.map((_, round) => countsAfter(round));
  const roundOf = ([p, q]) => ends.findIndex((end) => p <= end[0] && q <= end[1]) >>> 0;
  return satisfies(formula, run.at(-1).events, (cut, end) => roundOf(end) <= roundOf(cut) + ahead);
}
