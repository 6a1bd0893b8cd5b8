// Nets and counter automata.
import { gainyAutomata } from "../../oracles/alternation/index.js";
import {
  conditions,
  coverabilitySet,
  explore,
  FLAVOURS,
  hasCycle,
  holds,
  nets,
} from "../../oracles/counters/index.js";
import { isSound, problems, propertiesOf, workflows } from "../../oracles/counters/reachability.js";
import { allWords } from "../../oracles/registers/index.js";
import { reachable } from "../../oracles/temporal/index.js";
import { languageClaims, measurement, model, reachability } from "../claims.js";
import { eventsText } from "../text/blocks.js";
import { conditionText, counterAutomatonText, machineText, netText } from "../text/counters.js";

/** A start is one number or `any`. */
const expressible = (net) => ({
  ...net,
  places: net.places.map((place) =>
    place.most === undefined ? { ...place, least: 0 } : { ...place, most: place.least },
  ),
});

/** `spec` has a rule for each alternative of a guard, and so does not keep claims about transitions. */
function subject(text, claim = "") {
  const formats = ["myr", "pnml", "lola", ...(/ive$/.test(claim) ? [] : ["spec"])];
  return { head: "", models: [{ name: "N", text, formats }] };
}

function never(dice, net, condition, { markings, isWhole }) {
  const truth = markings.some((marking) => holds(condition, marking))
    ? false
    : isWhole || undefined;
  return reachability(dice, "N", conditionText(condition, net), { truth });
}

export const counters = {
  name: "counters",
  share: 8,
  claims(dice) {
    const features = dice.one(...Object.values(FLAVOURS));
    const net = expressible(dice.from(nets(features)));
    const explored = explore(net);
    const isPlain = !features.tests && !features.transfers;
    const limits = isPlain ? coverabilitySet(net) : undefined;
    const claims = [
      never(dice, net, dice.from(conditions(features)), explored),
      never(dice, net, dice.from(conditions({ tests: true, mixed: true })), explored),
      {
        text: "N is bounded",
        truth: limits ? !limits.flat().includes(Infinity) : explored.isWhole || undefined,
      },
      {
        text: "N is terminating",
        truth: hasCycle(explored) ? false : explored.isWhole || undefined,
      },
      ...(limits ? [measurement(dice, "count(coverabilitySet(N))", limits.length)] : []),
    ];
    const about = subject(dice.one(netText, machineText)("N", net));
    return claims.map((claim) => ({ ...about, ...claim }));
  },
};

export const exactReachability = {
  name: "reachability",
  share: 10,
  claims(dice) {
    if (dice.below(10) === 9) {
      const net = dice.from(workflows());
      return [{ ...subject(netText("N", net)), text: "N is sound", truth: isSound(net) }];
    }
    const { net, condition } = dice.from(
      problems({ conservative: dice.below(3) < 2, inhibitors: dice.below(2) === 1 }),
    );
    const explored = explore(net, 4);
    const facts = explored.isWhole ? propertiesOf(net, 4) : undefined;
    const property = dice.one("deadlockFree", "oneSafe", "quasiLive", "live");
    const most = facts && Math.max(...facts.markings.map(([first, second]) => first + second));
    const claims = [
      never(dice, net, condition, explored),
      { text: `N is ${property}`, truth: facts?.[property] },
      ...(facts
        ? [
            dice.one(
              () => measurement(dice, "configurations(N)", facts.markings.length),
              () => measurement(dice, "maximum(N, p0 + p1)", most),
            )(),
          ]
        : []),
    ];
    return claims.map((claim) => ({ ...subject(netText("N", net), claim.text), ...claim }));
  },
};

const EVENTS = ["a", "b"].map((name) => ({ name, parameters: [] }));
const WORDS = allWords(EVENTS, 5, []);

/** Exact counters, without silent steps. */
function accepts(automaton, word) {
  const total = (sum, counts) => sum.reduce((all, [at, factor]) => all + factor * counts[at], 0);
  const passes = ({ needs = [], limits = [] }, counts) =>
    needs.every(([at, least]) => counts[at] >= least) &&
    limits.every(({ sum, most }) => total(sum, counts) <= most);
  const successors = ([location, read, counts]) =>
    automaton.transitions
      .filter(
        (step) =>
          step.from === location &&
          EVENTS[step.event].name === word[read]?.name &&
          passes(step, counts),
      )
      .map(({ to, changes = [], assignments = [] }) => {
        const next = [...counts];
        for (const [at, change] of changes) next[at] += change;
        for (const { counter, sum, constant } of assignments)
          next[counter] = total(sum, counts) + constant;
        return [to, read + 1, next];
      });
  return reachable([[0, 0, automaton.counters.map(({ initial }) => initial)]], successors).some(
    ([location, read, counts]) =>
      read === word.length &&
      automaton.final.some((test) => test.location === location && passes(test, counts)),
  );
}

export function counterModel(name, dice, hasTests) {
  const drawn = dice.from(gainyAutomata({ events: EVENTS }));
  const transitions = drawn.transitions.map((step) => ({
    ...step,
    event: step.event ?? 0,
    moves: [],
    ...(!hasTests && { limits: [], assignments: [] }),
  }));
  const automaton = { ...drawn, transitions };
  return model(name, counterAutomatonText(name, automaton, ""), (word) =>
    word.loop ? undefined : accepts(automaton, word),
  );
}

export const counterWords = {
  name: "counter-words",
  share: 0.4,
  claims(dice) {
    const hasTests = dice.below(3) === 2;
    const sets = ["K", "L"].map((name) => counterModel(name, dice, hasTests));
    return languageClaims(dice, sets, { head: eventsText(EVENTS), specimens: WORDS });
  },
};
