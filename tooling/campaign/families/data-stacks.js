// MSO with data equality, on automata that keep values on two stacks.
import {
  dataSentences,
  generatedWords,
  holdsOfWord,
  stackAutomata,
} from "../../oracles/concurrency/index.js";
import { overSpecimens } from "../claims.js";
import { block, eventsText, transitionText } from "../text/blocks.js";
import { combinationText, msoText } from "../text/formulas.js";
import { namesOf } from "../text/registers.js";
import { parseWord } from "../text/words.js";

function stackText({ skeleton, stacks, actions, accepting }) {
  const { term, condition } = namesOf(skeleton);
  const cell = (stack, value) => `${stacks[stack].name} cell(${value})`;
  const lookText = ({ kind, stack, terms }) =>
    kind === "empty" ? `empty ${stacks[stack].name}` : `peek ${cell(stack, term(terms[0]))}`;
  const stepText = ({ from, to, event, guard, updates }, at) => {
    const { top, test, pushes, shown } = actions[at];
    return transitionText(from, to, {
      event: event === null ? undefined : `${"ab"[event]}(${shown.map(term)})`,
      inputs: top ? [`${top.pops ? "pop" : "peek"} ${cell(top.stack, "v0")}`] : [],
      guard: `${condition(guard.operands.at(-1))} & ${combinationText(test, lookText)}`,
      actions: [
        ...pushes.map(({ stack, terms }) => `push ${cell(stack, term(terms[0]))}`),
        ...updates.map(
          ({ register, value }) => `${skeleton.registers[register]} := ${term(value)}`,
        ),
      ],
    });
  };
  return block("automaton M", [
    "registers x, y",
    "stack s",
    `stack t = cell(${term({ kind: "literal", value: "root" })})`,
    "initial start",
    `final ${accepting.location}`,
    "start -> 0 do x := fresh, y := fresh",
    ...skeleton.transitions.map(stepText),
  ]);
}

export const dataStacks = {
  name: "data-stacks",
  share: 0.6,
  claims(dice) {
    const loops = dice.below(4) === 3;
    const automaton = dice.from(stackAutomata({ loops }));
    const sentence = dice.from(dataSentences(1 + dice.below(2)));
    const phases = 1 + dice.below(3);
    const runs = generatedWords(automaton, loops ? 8 : Infinity).filter(
      (run) => run.phases <= phases,
    );
    const lacks = (isBad) =>
      overSpecimens({ specimens: runs, areAll: !loops }, ({ word }) => isBad(word));
    const breaks = (word) => word.length > 0 && !holdsOfWord(sentence, word);
    const M = { name: "M", text: stackText(automaton) };
    const withRoot = (text) =>
      parseWord(text.replaceAll('"root"', "-1"))?.map(({ name, values }) => ({
        name,
        values: values.map((value) => (value < 0 ? "root" : value)),
      }));
    return [
      { models: [M], text: `empty M within phases ${phases}`, truth: lacks(() => true) },
      {
        models: [M, { name: "f", text: `mso f = ${msoText(sentence)}` }],
        text: `M satisfies f within phases ${phases}`,
        same: [`empty M & !f within phases ${phases}`],
        truth: lacks(breaks),
        isWitness: (text) => withRoot(text) && breaks(withRoot(text)),
      },
    ].map((claim) => ({ head: eventsText(automaton.skeleton.events), ...claim }));
  },
};
