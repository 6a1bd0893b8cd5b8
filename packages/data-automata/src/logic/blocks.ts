import { and, FALSE, getOrCreate, Interner, range } from "@myriad/core";
import type { Goal } from "../model/graph.js";
import type { Candidate, Translation } from "../nets/translation.js";
import type { SystemStep } from "../nets/unfolding.js";
import type { Choice } from "./promises.js";
import { type ChainRoles, Seams } from "./seams.js";
import { candidateOf, type Element } from "./sweep.js";
import type { Theory } from "./theory.js";

/** How many exchanges are tried for each block, to part the neighbours that do not fit. */
const EXCHANGES = 300;

type Control =
  | {
      readonly kind: "sweep";
      readonly level: number;
      /** The ends of the block that is being built, and whether it rises (1), falls (-1) or is single. */
      readonly block?: readonly [left: number, right: number, direction: number];
    }
  /** The right end of the chain so far. */
  | { readonly kind: "chain"; readonly end?: number };

interface Label {
  readonly choice?: Choice;
  readonly direction?: number;
  /** The levels of the sweep before and after. */
  readonly levels?: readonly [number, number];
  readonly closes?: boolean;
  readonly gives?: number;
  readonly takes?: number;
}

interface Block {
  /** In the order of the sweep. */
  readonly choices: Choice[];
  direction: number;
  readonly from: number;
  to: number;
  token: number;
}

/**
 * Runs the sweep and the chain one after the other, and only asks that they use the same blocks. With
 * two linear orders a block is a stretch of neighbours in both, and else it is one element. How far
 * apart two blocks are is not checked, so the net is small but may have too many runs.
 */
export class Blocks implements Translation<Control, Label> {
  readonly initial = { kind: "sweep", level: 0 } as const;
  readonly tests = 1;
  readonly counters: readonly number[];
  private readonly seams: Seams;
  private readonly joins: boolean;
  private readonly numbers = new Interner<string>();
  private readonly ends: (readonly [left: number, right: number])[] = [];

  /** @param fewest With many blocks it is easier to keep them apart, but then no run proves nothing. */
  constructor(
    private readonly theory: Theory,
    private readonly roles: ChainRoles,
    private readonly fewest = 0,
  ) {
    this.seams = new Seams(theory, roles);
    this.joins = this.seams.sweep.bound === 1 && this.seams.horizon > 0;
    this.counters = fewest > 0 ? [0] : [];
  }

  key(control: Control): string {
    return control.kind === "sweep" ? `${control.level} ${control.block}` : `${control.end}`;
  }

  goal(control: Control): Goal {
    if (control.kind === "sweep" || control.end === undefined || !this.seams.canClose(control.end))
      return FALSE;
    const enough = this.counters.map((): Goal => ({
      kind: "counters",
      sum: [[0, 1]],
      bound: this.fewest,
    }));
    return and([{ kind: "tokens", test: 0 }, ...enough]);
  }

  violates(): boolean {
    return true;
  }

  *steps(from: Control, pool: readonly number[]): Generator<SystemStep<Control, Label>> {
    if (from.kind === "sweep") return yield* this.sweeping(from);
    const { seams } = this;
    const offsets = this.joins ? [-2, 2] : seams.offsets;
    const updates = this.counters.map((_, counter) => ({
      counter,
      sum: [[counter, 1] as const],
      constant: 1,
    }));
    for (const token of pool) {
      this.theory.meter.tick();
      const [left, end] = this.ends[token];
      const fits =
        from.end === undefined
          ? seams.canClose(left)
          : offsets.some((offset) => seams.fits(from.end!, left, offset));
      if (fits)
        yield { to: { kind: "chain", end }, takes: [token], updates, label: { takes: token } };
    }
  }

  wordOf(labels: readonly Label[]): Candidate | undefined {
    const swept: Block[] = [];
    /** For each element, in the order of the sweep, its level. */
    const ranks: number[] = [];
    const waiting = new Map<number, Block[]>();
    const chain: Block[] = [];
    let rank = 0;
    for (const { choice, direction, levels, closes, gives, takes } of labels) {
      if (choice && !direction)
        swept.push({ choices: [], direction: 0, from: levels![0], to: 0, token: 0 });
      const block = swept.at(-1)!;
      if (choice) {
        block.choices.push(choice);
        [block.direction, block.to] = [direction ?? 0, levels![1]];
        ranks.push(rank);
      }
      if (gives !== undefined) getOrCreate(waiting, (block.token = gives), () => []).push(block);
      if (takes !== undefined) chain.push(waiting.get(takes)!.shift()!);
      rank += Number(closes ?? false);
    }
    const ranked = this.untangled(swept, chain, ranks);
    if (ranked === undefined) return undefined;
    const elements = chain.flatMap((block) => {
      const rising = block.choices.map((choice, at) => ({
        choice,
        rank: ranks[ranked.get(block)! + at],
      }));
      return block.direction < 0 ? rising.reverse() : rising;
    });
    const { sweep, chain: along } = this.roles;
    return candidateOf(
      this.theory,
      elements.map(({ choice, rank: level }, at): Element => ({
        ...choice.element(),
        ranks: { [along]: at, [sweep]: level },
      })),
    );
  }

  private *sweeping({
    level,
    block,
  }: Control & { kind: "sweep" }): Generator<SystemStep<Control, Label>> {
    const { seams } = this;
    const { sweep } = seams;
    const at = (next: number, open?: readonly [number, number, number]): Control => ({
      kind: "sweep",
      level: next,
      block: open,
    });
    if (block) {
      const gives = this.tokenOf(block[0], block[1]);
      yield { to: at(level), gives: [gives], label: { gives } };
    } else if (sweep.isFinal(level)) yield { to: { kind: "chain" }, label: {} };
    const closed = sweep.isOpen(level) ? sweep.close(level) : undefined;
    if (closed !== undefined) yield { to: at(closed), label: { closes: true } };
    for (const addition of sweep.additions(level, seams.situation)) {
      this.theory.meter.tick();
      const { choice } = addition;
      const [left, right] = seams.endsOf(choice);
      const added = sweep.add(level, addition);
      const closes = sweep.isFull(added);
      const next = closes ? sweep.close(added) : added;
      if (next === undefined) continue;
      const label = { choice, levels: [level, next], closes } as const;
      if (!this.joins) {
        const gives = this.tokenOf(left, right);
        yield { to: at(next), gives: [gives], label: { ...label, gives } };
      } else if (block === undefined) yield { to: at(next, [left, right, 0]), label };
      else {
        const [first, last, direction] = block;
        if (direction >= 0 && seams.fits(last, left, 1))
          yield { to: at(next, [first, right, 1]), label: { ...label, direction: 1 } };
        if (direction <= 0 && seams.fits(right, first, -1))
          yield { to: at(next, [left, last, -1]), label: { ...label, direction: -1 } };
      }
    }
  }

  /**
   * Exchanges blocks that the chain cannot tell apart, or that the sweep cannot, until all neighbours
   * fit. The result has the number of elements that the sweep puts before each block.
   */
  private untangled(
    swept: Block[],
    chain: Block[],
    ranks: readonly number[],
  ): Map<Block, number> | undefined {
    const starts = new Map<Block, number>();
    const misfits = (): number[] => {
      this.theory.meter.tick(chain.length >> 2);
      swept.reduce((start, block) => (starts.set(block, start), start + block.choices.length), 0);
      const rankOf = (block: Block, side: number): number =>
        ranks[starts.get(block)! + (block.direction === side ? block.choices.length - 1 : 0)];
      return range(chain.length - 1).filter((at) => {
        const offset = Math.max(-2, Math.min(2, rankOf(chain[at + 1], -1) - rankOf(chain[at], 1)));
        return !this.seams.fits(
          this.ends[chain[at].token][1],
          this.ends[chain[at + 1].token][0],
          offset,
        );
      });
    };
    let seed = 1;
    const any = <Item>(items: readonly Item[]): Item =>
      items[(seed = (seed * 48271) % 0x7fffffff) % items.length];
    let bad = misfits();
    for (let left = EXCHANGES * Math.min(chain.length, 20); bad.length > 0 && left > 0; left--) {
      const block = chain[any(bad) + any([0, 1])];
      const list = any([swept, chain]);
      const isAlike = ({ token, from, to }: Block): boolean =>
        list === chain ? token === block.token : from === block.from && to === block.to;
      const [here, there] = [block, any(list.filter(isAlike))].map((one) => list.indexOf(one));
      const exchange = (): unknown => ([list[here], list[there]] = [list[there], list[here]]);
      exchange();
      const now = misfits();
      if (now.length <= bad.length) bad = now;
      else exchange();
    }
    return bad.length === 0 ? starts : undefined;
  }

  private tokenOf(left: number, right: number): number {
    const token = this.numbers.intern(`${left} ${right}`);
    this.ends[token] ??= [left, right];
    return token;
  }
}
