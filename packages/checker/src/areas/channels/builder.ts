import { and, type FiniteVariable, InputError, Interner, range, unknownName } from "@myriad/core";
import type { ChannelSystem } from "@myriad/counter-systems/channels/model";
import type { Update } from "@myriad/register-automata/model";
import type { DataStep, Test } from "@myriad/underapproximation/data-channels/model";
import type { MessageSystem } from "@myriad/underapproximation/messages/model";
import type { Structure } from "@myriad/underapproximation/model";
import type { AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Transfer } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { Declarations, requireLocation } from "../common/memory.js";
import { registerValue } from "../registers/transitions.js";
import { type Line, MessageTypes } from "./messages.js";
import { type DataModel, equalitiesIn, termsOver } from "./model.js";
import { checkUse, unknownStructure } from "./structures.js";
import { behavioursOf } from "./transitions.js";

/** The memory that the transitions of a block can see. */
type Memory = Pick<Line, "variables" | "registers">;

interface Queue {
  readonly index: number;
  readonly kind: Structure["kind"];
  readonly lossy: boolean;
  readonly isPushed: boolean;
  readonly capacity?: number;
  readonly sender?: number;
  readonly receiver?: number;
}

interface PlacedLine extends Line {
  readonly process: number;
  readonly from: number;
  readonly to: number;
}

/** Collects the parts of a `system`, or of an `automaton` with queues. */
export class SystemBuilder {
  readonly processes: MessageSystem["processes"][number][] = [];
  private readonly variables: FiniteVariable[] = [];
  /** For each variable, its process, unless it is shared. */
  private readonly owners: (number | undefined)[] = [];
  private readonly queues = new Map<string, Queue>();
  private readonly lines: PlacedLine[] = [];
  private readonly registers: string[] = [];
  private readonly firstValues: Update[] = [];
  private readonly firstTests: Test[] = [];
  private readonly steps: DataStep[] = [];
  private types?: MessageTypes;

  constructor(private readonly context: Context) {}

  /** Reads the variables and registers of a block. */
  addMemory(
    text: AutomatonText,
    prefix = "",
    shared: Memory = { variables: new Map(), registers: new Map() },
  ): Memory {
    const declarations = new Declarations(text);
    for (const keyword of ["var", "registers"]) {
      declarations.each(keyword, ({ subject }, scope) => {
        const name = subject.kind === "name" ? scope.spell(subject) : "";
        for (const [noun, taken] of [
          ["variable", shared.variables],
          ["register", shared.registers],
        ] as const)
          if (taken.has(name) || taken.has(prefix + name))
            throw new InputError(`\`${name}\` is already a shared ${noun}`, subject.span);
      });
    }
    declarations.declareVariables((value, scope) => termsOver(new Map()).boolean(value, scope));
    const visible = new Map(shared.variables);
    for (const { name, type, low, high, initial } of declarations.variables.values()) {
      const variable = { name: prefix + name, type, low, high, initial };
      this.owners.push(prefix === "" ? undefined : this.processes.length);
      visible.set(name, { ...variable, name, index: this.variables.push(variable) - 1 });
    }
    const registers = new Map(shared.registers);
    declarations.each("registers", ({ subject, type, value }, scope) => {
      if (type !== undefined)
        throw new InputError("a register has no type", subject.span, "did you mean `var`?");
      const name = declarations.newName(subject, scope);
      const register = this.registers.push(prefix + name) - 1;
      const terms = termsOver(new Map(), {}, new Map());
      const first =
        value && registerValue(value, scope, terms, (word) => scope.lookup(word) !== undefined);
      if (first !== undefined) this.firstValues.push({ register, value: first });
      registers.set(name, register);
    });
    declarations.eachPlain("initially", (test, scope) => {
      if (registers.size === 0)
        throw new InputError("`initially` relates registers, and there are none", test.span);
      const terms = termsOver(new Map(), { registers: "new" }, registers);
      this.firstTests.push(equalitiesIn(terms, test, scope) as Test);
    });
    return { variables: visible, registers };
  }

  addProcess(text: AutomatonText, memory: Memory): void {
    const { name, span, items } = text;
    if (this.processes.some((other) => other.name === name))
      throw new InputError(`process \`${name}\` is declared twice`, span);
    const declarations = new Declarations(text);
    const locations = new Interner(declarations.initialLocations());
    const initial = range(locations.keys.length);
    const locate = (label: Expression, scope: Scope): number =>
      locations.intern(requireLocation(label, scope));
    const process = this.processes.length;
    for (const [syntax, scope] of items) {
      if (syntax.kind !== "transition") continue;
      const [from, to] = [locate(syntax.from, scope), locate(syntax.to, scope)];
      this.lines.push({ syntax, scope, ...memory, process, from, to });
    }
    const listed = (keyword: string): number[] | undefined => {
      const all = declarations.eachPlain(keyword, (label, scope) => {
        const isNone = label.kind === "name" && label.word === "none";
        if (isNone && locations.find("none") === undefined) return [];
        const spelled = requireLocation(label, scope);
        if (keyword === "recurring" && locations.find(spelled) === undefined)
          throw unknownName("location", spelled, locations.keys, label.span);
        return [locations.intern(spelled)];
      });
      return declarations.has(keyword) ? [...new Set(all.flat())] : undefined;
    };
    const final = listed("final") ?? range(locations.keys.length);
    const recurring = listed("recurring");
    this.processes.push({
      name,
      locations: locations.keys,
      initial,
      final,
      ...(recurring && { recurring }),
    });
  }

  addQueue(subject: Expression, scope: Scope, queue: Omit<Queue, "index">): void {
    if (subject.kind !== "name") throw new InputError("expected a channel's name", subject.span);
    const name = scope.spell(subject);
    if (this.queues.has(name))
      throw new InputError(
        `${queue.kind === "stack" ? "stack" : "channel"} \`${name}\` is declared twice`,
        subject.span,
      );
    this.queues.set(name, { ...queue, index: this.queues.size });
  }

  build(): ChannelSystem {
    const { context, processes, variables, lines } = this;
    const types = (this.types = new MessageTypes(lines));
    const hasData = this.registers.length > 0;
    const common = { context, types, variableCount: variables.length, hasData };
    const transitions = lines.flatMap((line) => {
      const { process, from, to } = line;
      const channel = this.channel.bind(this, process);
      return behavioursOf(line, { ...common, channel }).map(({ data, ...one }) => {
        this.steps.push(data);
        return { process, from, to, ...one };
      });
    });
    const channels = [...this.queues].map(([name, { lossy, receiver }]) => ({
      name,
      lossy,
      receiver,
    }));
    return { processes, channels, variables, transitions };
  }

  /** What `build` has made, with its registers, if it has any. */
  withData(plain: ChannelSystem): Pick<DataModel, "kind" | "data" | "arrange"> | undefined {
    const { registers, steps } = this;
    const start = { test: and(this.firstTests), updates: this.firstValues };
    if (registers.length === 0) return undefined;
    return {
      kind: "dataChannels",
      data: { plain, registers, start, steps },
      arrange: (channel, ...message) =>
        this.types!.arrange(plain.channels[channel].name, ...message),
    };
  }

  /** What `build` has made, with the kinds and ends of its structures. */
  withStructures({ processes, variables, transitions, finalIf }: ChannelSystem): MessageSystem {
    const structures = [...this.queues].map(
      ([name, { kind, sender, receiver, lossy, capacity }]) => ({
        name,
        kind,
        writer: sender,
        reader: receiver,
        ...(lossy && { lossy }),
        ...(capacity !== undefined && { capacity }),
      }),
    );
    const owned = variables.map((variable, at) => ({ ...variable, owner: this.owners[at] }));
    return { processes, structures, variables: owned, transitions, finalIf };
  }

  private channel(
    process: number,
    transfer: Transfer,
    scope: Scope,
    end: "sender" | "receiver",
  ): number {
    const name = scope.spell(transfer.channel);
    const queue = this.queues.get(name);
    if (queue === undefined) throw unknownStructure(transfer, name, this.queues.keys());
    checkUse(
      transfer,
      name,
      queue,
      this.processes[process].name,
      this.processes[queue[end] ?? process].name,
    );
    return queue.index;
  }
}
