import { Interner } from "@myriad/core";
import { type RankedSymbol, type Rule, symbolKey, type TreeAutomaton } from "./ranked.js";

/** Assembles an automaton from names. Symbols and states are declared by use. */
export class AutomatonBuilder {
  private readonly symbols: RankedSymbol[] = [];
  private readonly symbolKeys = new Interner<string>();
  private readonly states = new Interner<string>();
  private readonly final = new Set<number>();
  private readonly rules: Rule[] = [];

  symbol(symbol: RankedSymbol): number {
    const index = this.symbolKeys.intern(symbolKey(symbol));
    this.symbols[index] = symbol;
    return index;
  }

  state(name: string): number {
    return this.states.intern(name);
  }

  accept(state: string): void {
    this.final.add(this.state(state));
  }

  rule(name: string, children: readonly string[], target: string): void {
    this.rules.push({
      symbol: this.symbol({ name, arity: children.length }),
      children: children.map((child) => this.state(child)),
      target: this.state(target),
    });
  }

  build(): TreeAutomaton {
    const { symbols, rules } = this;
    return { symbols, states: this.states.keys, final: [...this.final], rules };
  }
}
