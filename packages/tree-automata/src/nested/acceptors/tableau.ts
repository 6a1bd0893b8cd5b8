import { getOrCreate, InputError } from "@myriad/core";
import { takesPart } from "@myriad/data-words";
import type { Formula, Modality } from "@myriad/logics";
import { coreOf } from "@myriad/logics/nested";
import type { Acceptor, Position } from "../model/acceptor.js";
import { Circuit, demandsOn, type Eventuality, type Gate, type Link } from "./circuit.js";
import { canonical } from "./subsets.js";
import type { Draft, Workspace } from "./workspace.js";

const MOST_THREADS = 30;

/** That a link's operand must have a value. For a causal link, `heard` has the threads on its way. */
type Duty = readonly [link: number, value: number, heard: number];

/** Threads that know equally much of another, the best informed first, and the truth that they know. */
type Gossip = readonly (readonly [threads: number, value: number])[];

interface Frame {
  readonly duties: readonly Duty[];
  /** The links to the past that hold. */
  readonly known: readonly number[];
  /** On infinite words, a bit for each nesting with an open call. */
  readonly open: number;
}

interface State extends Frame {
  readonly gossip: readonly Gossip[];
}

/** The tracks that a modality's acceptor has to check. */
export interface Use {
  readonly modality: Modality;
  readonly sets: readonly bigint[];
  /** Where it is claimed to hold, and where to fail. 0 if that is never claimed. */
  readonly holds: bigint;
  readonly fails: bigint;
}

/** A gate whose truth is recorded wherever a link to the past or a modality may need it. */
interface Output {
  readonly gate: Gate;
  readonly link?: Link;
  readonly track?: bigint;
  /** Set if only this value is ever asked for. Then recording the other one is safe, but worse. */
  readonly only?: boolean;
}

/** A conjunction of choices. Bit 2k says that the k-th is true, and bit 2k + 1 that it is false. */
type Cube = bigint;

class Tableau {
  readonly uses: Use[] = [];
  readonly nestings: number[];
  /** First a link to the whole formula, from before the word. */
  private readonly links: Link[];
  private readonly choices = new Map<object, readonly Cube[]>();
  private readonly outputs: Output[] = [];
  private readonly claims: (readonly [bit: Cube, track: bigint])[] = [];
  private readonly mark;
  private readonly eventualities: Eventuality[];
  private readonly causes: Link[];
  private evens = 0n;
  /** The bits of the free propositions, which later positions do not depend on. */
  private free = 0n;

  constructor(
    formula: Formula,
    private readonly work: Workspace,
  ) {
    const circuit = new Circuit(work.alphabet, (name) => work.freeProps.has(name));
    const root = circuit.gateOf(coreOf(work.alphabet)(formula));
    const demands = demandsOn(root);
    this.nestings = [...circuit.nestings];
    this.mark = work.newMarks();
    this.links = [{ kind: "ahead", reach: { by: "step" }, operand: root }];
    for (const [gate, values] of demands) {
      if (gate.kind === "ahead" || gate.kind === "behind") this.links.push(gate);
      if (gate.kind === "behind")
        this.outputs.push({
          gate: gate.operand,
          link: gate,
          only: values.size === 1 ? values.has(true) : undefined,
        });
      if (gate.kind === "free") {
        this.claims.push([this.bit(gate, true), work.freeProps.get(gate.name)!]);
        this.free |= this.bit(gate, true) | this.bit(gate, false);
      }
      if (gate.kind !== "modality") continue;
      const [holds, fails] = [true, false].map((value) =>
        values.has(value) ? work.newTrack() : 0n,
      );
      const sets = gate.operands.map(() => work.newTrack());
      this.claims.push([this.bit(gate, true), holds], [this.bit(gate, false), fails]);
      gate.operands.forEach((operand, at) => this.outputs.push({ gate: operand, track: sets[at] }));
      this.uses.push({ modality: gate.modality, sets, holds, fails });
    }
    this.eventualities = [...new Set(this.links.flatMap(({ putsOff }) => putsOff ?? []))];
    this.causes = this.links.filter(({ kind, reach }) => kind === "behind" && reach.by === "cause");
    if (
      this.links.some(({ reach }) => reach.by === "cause") &&
      work.alphabet.threads!.length > MOST_THREADS
    )
      throw new InputError(`\`X\` and \`Y\` follow at most ${MOST_THREADS} threads`);
  }

  get initial(): State {
    return { duties: [[0, 1, 0]], known: [], open: 0, gossip: this.causes.map(() => []) };
  }

  step(state: State, position: Position, popped: Frame | null): Draft<State, Frame>[] {
    const { links, work } = this;
    const { role, nesting, event } = position;
    const threads = (work.alphabet.threads ?? []).reduce(
      (bits, one, at) => bits | (Number(takesPart(one, event)) << at),
      0,
    );
    const isOnEdge = ({ reach }: Link, own: string): boolean =>
      reach.by !== "edge" || (role === own && reach.nestings.includes(nesting));
    const remembered = (link: Link): boolean => {
      if (link.reach.by === "cause")
        return state.gossip[this.causes.indexOf(link)].find(([some]) => some & threads)?.[1] === 1;
      const frame = link.reach.by === "step" ? state : popped;
      return (
        isOnEdge(link, "return") && frame !== null && frame.known.includes(links.indexOf(link))
      );
    };
    const cubesOf = this.expander(
      position,
      remembered,
      (link) => isOnEdge(link, "call") && (link.reach.by !== "cause" || threads !== 0),
    );

    let cubes: Cube[] = [0n];
    let missed = 0n;
    const carried: Duty[] = [];
    for (const [index, value, heard] of [...state.duties, ...(popped?.duties ?? [])]) {
      const { reach, operand } = links[index];
      if (reach.by !== "cause" || (heard & threads && (threads >> reach.thread) & 1)) {
        cubes = this.both(cubes, cubesOf(operand, value === 1));
        continue;
      }
      const wider = heard & threads ? heard | threads : heard;
      carried.push([index, value, wider]);
      if (value === 1 && wider === heard) missed |= this.mark(`${index} ${heard}`);
    }
    const outputs = this.outputs.filter(
      ({ link }) =>
        !link ||
        (link.reach.by === "cause" ? (threads >> link.reach.thread) & 1 : isOnEdge(link, "call")),
    );
    for (const output of outputs) {
      const { gate, only } = output;
      const ways =
        only === undefined
          ? [true, false].flatMap((value) =>
              cubesOf(gate, value).map((cube) => cube | this.bit(output, value)),
            )
          : [...cubesOf(gate, only), this.bit(output, !only)];
      cubes = this.both(cubes, ways);
    }

    const own = work.isInfinite && this.nestings.includes(nesting) ? 1 << nesting : 0;
    const around = popped ? (state.open & ~own) | (popped.open & own) : state.open;
    this.eventualities.forEach(({ nestings }, at) => {
      if (nestings.some((one) => (around >> one) & 1)) missed |= this.mark(at);
    });
    const bySuccessor = new Map(cubes.map((cube) => [cube & ~this.free, cube]));
    return this.least([...bySuccessor.keys()]).map((successor) => {
      const cube = bySuccessor.get(successor)!;
      const has = (choice: object, value = true): boolean =>
        (cube & this.bit(choice, value)) !== 0n;
      const isTrue = (output: Output): boolean => (output.only ? !has(output, false) : has(output));
      const frames = {
        step: { duties: [...carried], known: [] as number[] },
        edge: { duties: [] as Duty[], known: [] as number[] },
      };
      let [misses, tracks] = [missed, 0n];
      links.forEach((link, index) => {
        const { reach, putsOff } = link;
        if (!has(link) && !has(link, false)) return;
        frames[reach.by === "edge" ? "edge" : "step"].duties.push([
          index,
          Number(has(link)),
          reach.by === "cause" ? threads : 0,
        ]);
        if (putsOff && has(link)) misses |= this.mark(this.eventualities.indexOf(putsOff));
      });
      for (const output of outputs.filter(isTrue)) {
        const { link, track = 0n } = output;
        tracks |= track;
        if (link && link.reach.by !== "cause")
          frames[link.reach.by].known.push(links.indexOf(link));
      }
      for (const [bit, track] of this.claims) if (cube & bit) tracks |= track;
      const gossip = this.causes.map((link, at) => {
        const news = outputs.find((output) => output.link === link);
        return told(state.gossip[at], threads, news && Number(isTrue(news)));
      });
      const { duties, known } = frames.step;
      return {
        to: {
          duties: canonical(duties),
          known,
          open: role === "call" ? around | own : around,
          gossip,
        },
        pushed: { ...frames.edge, open: around & own },
        misses,
        tracks,
      };
    });
  }

  /** The least sets of choices under which a gate has a value at a position. */
  private expander(
    position: Position,
    remembered: (link: Link) => boolean,
    mayReach: (link: Link) => boolean,
  ): (gate: Gate, value: boolean) => Cube[] {
    const known = [new Map<Gate, Cube[]>(), new Map<Gate, Cube[]>()];
    const expand = (gate: Gate, value: boolean): Cube[] => {
      const given = (truth: boolean): Cube[] => (truth === value ? [0n] : []);
      switch (gate.kind) {
        case "test":
          return given(gate.holds(position));
        case "behind":
          return given(remembered(gate));
        case "ahead":
          return mayReach(gate) ? [this.bit(gate, value)] : given(false);
        case "free":
        case "modality":
          return [this.bit(gate, value)];
        case "not":
          return cubesOf(gate.operand, !value);
        case "and":
          return value
            ? gate.operands.reduce(
                (cubes, one) => (cubes.length > 0 ? this.both(cubes, cubesOf(one, true)) : cubes),
                [0n],
              )
            : this.least(gate.operands.flatMap((one) => cubesOf(one, false)));
      }
    };
    const cubesOf = (gate: Gate, value: boolean): Cube[] =>
      getOrCreate(known[Number(value)], gate, () => expand(gate, value));
    return cubesOf;
  }

  private bit(choice: object, value: boolean): Cube {
    let bits = this.choices.get(choice);
    if (bits === undefined) {
      const even = 1n << BigInt(2 * this.choices.size);
      this.evens |= even;
      this.choices.set(choice, (bits = [even << 1n, even]));
    }
    return bits[Number(value)];
  }

  private both(left: readonly Cube[], right: readonly Cube[]): Cube[] {
    this.work.meter.tick(left.length * right.length);
    const cubes = left.flatMap((one) => right.map((other) => one | other));
    return this.least(cubes.filter((cube) => (cube & (cube >> 1n) & this.evens) === 0n));
  }

  private least(cubes: Cube[]): Cube[] {
    if (cubes.length < 2) return cubes;
    const kept: Cube[] = [];
    // A subset is the smaller number, so it comes first.
    for (const cube of cubes.sort((a, b) => (a < b ? -1 : Number(a > b)))) {
      this.work.meter.tick(1 + (kept.length >> 3));
      if (!kept.some((other) => (other & cube) === other)) kept.push(cube);
    }
    return kept;
  }
}

/** After an event, its threads know what the best informed of them knew, or else the `news`. */
function told(gossip: Gossip, threads: number, news: number | undefined): Gossip {
  const best = news === undefined ? gossip.findIndex(([some]) => some & threads) : -1;
  const groups: [number, number][] = news === undefined ? [] : [[threads, news]];
  gossip.forEach(([some, value], at) => {
    const own = at === best ? some | threads : some & ~threads;
    if (groups.at(-1)?.[1] === value) groups.at(-1)![0] |= own;
    else if (own !== 0) groups.push([own, value]);
  });
  return groups.at(-1)?.[1] === 0 ? groups.slice(0, -1) : groups;
}

/** The words of an `ltl` formula, provided that other acceptors check what it claims of its modalities. */
export function tableauOf(formula: Formula, work: Workspace): [Acceptor, readonly Use[]] {
  const tableau = new Tableau(formula, work);
  const acceptor = work.acceptor<State, Frame>({
    stacks: tableau.nestings,
    initial: [tableau.initial],
    step: (state, position, popped) => tableau.step(state, position, popped),
    accepts: ({ duties }) => duties.every(([, value]) => value === 0),
  });
  return [acceptor, tableau.uses];
}
