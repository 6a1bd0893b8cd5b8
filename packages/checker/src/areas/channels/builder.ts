import { type FiniteVariable, InputError, Interner, range, unknownName } from "@myriad/core";
import type { ChannelSystem } from "@myriad/counter-systems/channels/model";
import type { MessageSystem } from "@myriad/underapproximation/messages/model";
import type { Structure } from "@myriad/underapproximation/model";
import type { AutomatonText } from "../../area.js";
import type { Context } from "../../elaboration/context.js";
import type { Scope } from "../../elaboration/scope.js";
import type { Transfer } from "../../syntax/automata.js";
import type { Expression } from "../../syntax/expressions.js";
import { Declarations, requireLocation } from "../common/memory.js";
import { type Line, MessageTypes } from "./messages.js";
import { termsOver, type Variables } from "./model.js";
import { checkUse, unknownStructure } from "./structures.js";
import { behavioursOf } from "./transitions.js";

/** Keywords that are parsed only to be refused with the cause. */
export const DATA_KEYWORDS = ["registers", "initially"];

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

function refuseData({ items }: AutomatonText): void {
  for (const [item] of items) {
    if (item.kind !== "declaration" || !DATA_KEYWORDS.includes(item.keyword)) continue;
    throw new InputError(
      "registers beside channels, and so data values in messages, are not supported",
      item.span,
      "a message may carry finite variables, declared as in `var id: 0..3`",
    );
  }
}

/** Collects the parts of a `system`, or of an `automaton` with queues. */
export class SystemBuilder {
  readonly processes: MessageSystem["processes"][number][] = [];
  private readonly variables: FiniteVariable[] = [];
  /** For each variable, its process, unless it is shared. */
  private readonly owners: (number | undefined)[] = [];
  private readonly queues = new Map<string, Queue>();
  private readonly lines: PlacedLine[] = [];

  constructor(private readonly context: Context) {}

  /** Reads the `var` lines of a block. Returns the variables that its transitions can see. */
  addVariables(text: AutomatonText, prefix = "", shared: Variables = new Map()): Variables {
    refuseData(text);
    const declarations = new Declarations(text);
    declarations.each("var", ({ subject }, scope) => {
      const name = subject.kind === "name" ? scope.spell(subject) : "";
      if (shared.has(name) || shared.has(prefix + name))
        throw new InputError(`\`${name}\` is already a shared variable`, subject.span);
    });
    declarations.declareVariables((value, scope) => termsOver(new Map()).boolean(value, scope));
    const visible = new Map(shared);
    for (const { name, type, low, high, initial } of declarations.variables.values()) {
      const variable = { name: prefix + name, type, low, high, initial };
      this.owners.push(prefix === "" ? undefined : this.processes.length);
      visible.set(name, { ...variable, name, index: this.variables.push(variable) - 1 });
    }
    return visible;
  }

  addProcess(text: AutomatonText, variables: Variables): void {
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
      this.lines.push({ syntax, scope, variables, process, from, to });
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
    const common = { context, types: new MessageTypes(lines), variableCount: variables.length };
    const transitions = lines.flatMap((line) => {
      const { process, from, to } = line;
      const channel = this.channel.bind(this, process);
      return behavioursOf(line, { ...common, channel }).map((one) => ({
        process,
        from,
        to,
        ...one,
      }));
    });
    const channels = [...this.queues].map(([name, { lossy, receiver }]) => ({
      name,
      lossy,
      receiver,
    }));
    return { processes, channels, variables, transitions };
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
