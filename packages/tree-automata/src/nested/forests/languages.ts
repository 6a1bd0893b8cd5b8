import { getOrCreate } from "@myriad/core";
import { hasLabel, type Word } from "@myriad/data-words";
import type { Expression } from "@myriad/logics/nested";
import type { Workspace } from "../acceptors/workspace.js";
import type { Acceptor } from "../model/acceptor.js";
import { type Atom, hasFormula, type Language } from "../model/claims.js";
import { forestsOf, partsOf } from "./acceptors.js";
import { afterEvent, afterTree, type ForestAutomaton, type Parts } from "./automaton.js";
import { Forests } from "./operations.js";

/** Minimal automata for expressions, and for the well-nested words of other sets. */
export class ForestLanguages {
  readonly parts: Parts;
  private readonly forests: Forests;
  private readonly known = new Map<object, ForestAutomaton>();

  constructor(
    private readonly work: Workspace,
    private readonly acceptorOf: (atom: Atom) => Acceptor,
  ) {
    this.parts = partsOf(work);
    this.forests = new Forests(this.parts);
  }

  /** The well-nested words of a language, which have no hole. */
  of(language: Language): ForestAutomaton {
    const { forests } = this;
    const words = this.combination(language, (atom: Atom) =>
      getOrCreate(this.known, atom, () => this.atom(atom)),
    );
    return forests.both(words, forests.all(0, Number(hasFormula(language))));
  }

  private combination<Leaf extends Atom | Expression<Language>>(
    whole: Language | Expression<Language>,
    leaf: (part: Leaf) => ForestAutomaton,
  ): ForestAutomaton {
    const { forests } = this;
    const inner = (part: Language | Expression<Language>): ForestAutomaton =>
      this.combination(part, leaf);
    if (whole.kind === "not")
      return forests.product(forests.all(1), inner(whole.operand), (isWord, has) => isWord && !has);
    if (whole.kind !== "and" && whole.kind !== "or") return leaf(whole as Leaf);
    const isAnd = whole.kind === "and";
    return whole.operands.reduce(
      (left: ForestAutomaton, part) =>
        forests.product(left, inner(part), (one, other) => (isAnd ? one && other : one || other)),
      forests.all(isAnd ? 1 : -1),
    );
  }

  private atom(atom: Atom): ForestAutomaton {
    const { forests } = this;
    switch (atom.kind) {
      case "expression":
        return this.expression(atom.expression);
      case "algebra":
      case "determinize":
        return this.of(atom.source);
      case "complement":
        return forests.product(
          forests.all(0),
          this.of(atom.source),
          (isWord, has) => isWord && !has,
        );
      case "leftQuotient":
      case "rightQuotient":
        return forests[atom.kind](this.of(atom.source), this.of(atom.by));
      case "preimage": {
        const source = this.of(atom.source);
        return forests.altered(source, (state, event) =>
          hasLabel(this.parts.events[event].event, atom.event)
            ? this.run(source, state, atom.word)
            : afterEvent(source, state, event),
        );
      }
      default:
        return forestsOf(this.acceptorOf(atom), this.parts, this.work);
    }
  }

  private expression(whole: Expression<Language>): ForestAutomaton {
    const { forests, parts } = this;
    const none = (): boolean => false;
    const leaf = (part: Expression<Language>): ForestAutomaton => {
      switch (part.kind) {
        case "event":
          return forests.short(false, (at) => hasLabel(parts.events[at].event, part.name), none);
        case "wrap":
          return forests.short(false, none, (at) =>
            [part.call, part.return].every((name, end) =>
              hasLabel(parts.wraps[at][end].event, name),
            ),
          );
        case "star":
          return forests.star(this.expression(part.body));
        case "concat":
        case "fill":
          return forests[part.kind](this.expression(part.left), this.expression(part.right));
        case "other":
          return this.of(part.words);
        case "empty":
          return forests.short(true, none, none);
        default:
          return this.combination(part, (operand: Expression<Language>) =>
            this.expression(operand),
          );
      }
    };
    return getOrCreate(this.known, whole, () => leaf(whole));
  }

  private run(automaton: ForestAutomaton, start: number, word: Word): number {
    const { parts, work } = this;
    const open: [state: number, call: number][] = [];
    let state = start;
    for (const letter of word.map((event) => work.letterOf(event))) {
      work.meter.tick();
      const event = parts.events.findIndex((one) => one.letter === letter);
      if (event >= 0) state = afterEvent(automaton, state, event);
      else if (parts.wraps.some(([call]) => call.letter === letter))
        state = (open.push([state, letter]), 0);
      else {
        const [before, opened] = open.pop()!;
        const wrap = parts.wraps.findIndex(
          ([call, ret]) => call.letter === opened && ret.letter === letter,
        );
        state = afterTree(automaton, parts, before, wrap, state);
      }
    }
    return state;
  }
}
