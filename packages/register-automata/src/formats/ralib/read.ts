import {
  and,
  getOrCreate,
  InputError,
  Interner,
  not,
  range,
  Rational,
  refuseLongNumber,
  type Source,
  type Span,
  TRUE,
  unknownName,
} from "@myriad/core";
import { parseXml, type XmlElement } from "@myriad/core/xml";
import { type DataValue, dataValue, distinctValues } from "@myriad/data-words";
import {
  type EventType,
  type Guard,
  type RegisterAutomaton,
  signatureOf,
  type Term,
  termsOf,
  type Update,
} from "../../model/automaton.js";
import { literal, parameter, register } from "../../model/guards.js";
import { Declarations } from "../declarations.js";
import { parseGuard } from "../guard-text.js";
import { alternation, FRESH, fromRalibStep, type RalibStep } from "./steps.js";

export interface RalibOptions {
  /** Where guards overlap, let the first transition win, as RALib does. @defaultValue false */
  readonly firstMatch?: boolean;
}

interface AlphabetEntry extends EventType {
  readonly event: number;
}

function numberIn(element: XmlElement): DataValue {
  const text = element.allowOnly().text.trim();
  refuseLongNumber(text.length, () => element.span);
  const number = Rational.parse(text);
  if (number !== undefined) return dataValue(number);
  throw new InputError(`<${element.name}> must hold a number, not \`${text}\``, element.span);
}

class RalibReader {
  private readonly events: EventType[] = [];
  private readonly signatures = new Interner<string>();
  private readonly inputs = new Declarations<AlphabetEntry>("input symbol");
  private readonly outputs = new Declarations<AlphabetEntry>("output symbol");
  private readonly locations = new Declarations<number>("location");
  private readonly registers = new Declarations<number>("register");
  private readonly terms = new Declarations<Term>("name");

  read(root: XmlElement, { firstMatch = false }: RalibOptions): RegisterAutomaton {
    root.allowOnly("alphabet", "constants", "globals", "locations", "transitions");
    const alphabet = root.child("alphabet").allowOnly("inputs", "outputs");
    for (const symbol of alphabet.list("inputs", "symbol")) this.declareSymbol(symbol, this.inputs);
    for (const symbol of alphabet.list("outputs", "symbol"))
      this.declareSymbol(symbol, this.outputs);
    const declared = root.list("constants", "constant").map((element) => {
      const constant = literal(numberIn(element));
      this.terms.declare(element.attribute("name"), constant, () => element.span);
      return constant;
    });
    const updates = root.list("globals", "variable").map((element, index) => {
      this.terms.declare(element.attribute("name"), register(index), () => element.span);
      this.registers.set(element.attribute("name"), index);
      return { register: index, value: literal(numberIn(element)) };
    });
    const initial = this.declareLocations(root.child("locations"));
    const elements = root.list("transitions", "transition");
    const answers = this.findOutputLocations(initial, elements);
    const drafts = elements.map((element) => this.draft(element, answers));
    const mentioned = drafts.flatMap(({ guard, updates, sources = [] }) => [
      ...termsOf(guard),
      ...updates.map(({ value }) => value),
      ...sources,
    ]);
    const constants = distinctValues(
      [...declared, ...mentioned].flatMap((term) => (term.kind === "literal" ? [term.value] : [])),
      "equality",
    );
    const old = [...range(this.registers.size).map(register), ...constants.map(literal)];
    const locations = range(this.locations.size);
    return {
      events: this.events,
      locations: [...this.locations.keys()],
      registers: [...this.registers.keys()],
      variables: [],
      starts: [{ to: initial, guard: TRUE, updates }],
      transitions: (firstMatch ? yieldToEarlier(drafts) : drafts).map((d) => fromRalibStep(d, old)),
      final: locations,
      constants,
      dialogue: {
        inputs: [...this.inputs.values()].map(({ event }) => event),
        outputLocations: locations.filter((location) => answers.get(location)),
      },
    };
  }

  private declareSymbol(element: XmlElement, symbols: Declarations<AlphabetEntry>): void {
    const parameters = element
      .allowOnly("param")
      .children.map((param, at) => param.attributes.name?.trim() || `p${at + 1}`);
    const type = { name: element.attribute("name"), parameters };
    const event = this.signatures.intern(signatureOf(type));
    this.events[event] ??= type;
    symbols.declare(type.name, { ...type, event }, () => element.span);
  }

  private declareLocations(list: XmlElement): number {
    const { children } = list.allowOnly("location");
    children.forEach((element, index) => {
      this.locations.declare(element.attribute("name"), index, () => element.span);
      if (element.attributes.accepting?.trim().toLowerCase() !== "false") return;
      throw new InputError("locations that do not accept are not supported", element.span);
    });
    const [first, second] = children.filter((element) =>
      /^\s*(true|1)\s*$/i.test(element.attributes.initial ?? ""),
    );
    if (first !== undefined && second === undefined) return children.indexOf(first);
    throw new InputError('exactly one location must have initial="true"', (second ?? list).span);
  }

  private end(element: XmlElement, attribute: "from" | "to"): number {
    return this.locations.require(element.attribute(attribute), () =>
      element.attributeSpan(attribute),
    );
  }

  /** Inputs and outputs alternate from the start. Where that says nothing, the symbol decides. */
  private findOutputLocations(
    initial: number,
    elements: readonly XmlElement[],
  ): Map<number, boolean> {
    const steps = elements.map((element) => ({
      from: this.end(element, "from"),
      to: this.end(element, "to"),
    }));
    const answers = alternation(initial, steps, (index) => {
      const target = elements[index].attribute("to");
      throw new InputError(
        `inputs and outputs must alternate, but \`${target}\` follows both`,
        elements[index].span,
      );
    });
    steps.forEach(({ from }, index) => {
      if (!answers.has(from) && !this.inputs.has(elements[index].attribute("symbol")))
        answers.set(from, true);
    });
    return answers;
  }

  private draft(element: XmlElement, answers: ReadonlyMap<number, boolean>): RalibStep {
    element.allowOnly("guard", "assignments");
    const from = this.end(element, "from");
    const isOutput = answers.get(from);
    const symbol = (isOutput ? this.outputs : this.inputs).require(
      element.attribute("symbol"),
      () => element.attributeSpan("symbol"),
    );
    const inParams = (): Span => element.attributeSpan("params");
    const listed = element.attributes.params?.trim();
    const names = listed ? listed.split(",").map((name) => name.trim()) : symbol.parameters;
    const arity = symbol.parameters.length;
    if (names.length !== arity) {
      const message = `\`${symbol.name}\` has ${arity} parameter(s), but params lists ${names.length}`;
      throw new InputError(message, inParams());
    }
    const received = new Declarations<Term>("parameter");
    if (!isOutput) names.forEach((name, at) => received.declare(name, parameter(at), inParams));
    const resolve = (name: string, where: () => Span): Term => {
      const term = received.get(name) ?? this.terms.get(name);
      if (term !== undefined) return term;
      if (/^-?\d/.test(name)) refuseLongNumber(name.length, where);
      const number = Rational.parse(name);
      if (number !== undefined) return literal(dataValue(number));
      const known = [...received.keys(), ...this.terms.keys()];
      throw unknownName("parameter, register or constant", name, known, where());
    };
    const guard = element.optionalChild("guard")?.allowOnly();
    return {
      from,
      to: this.end(element, "to"),
      event: symbol.event,
      guard: guard
        ? parseGuard(guard.text, resolve, (start, end) => guard.textSpan(start, end))
        : TRUE,
      updates: this.assignments(element, resolve),
      sources: isOutput ? names.map((name) => resolve(name, inParams)) : undefined,
    };
  }

  private assignments(
    element: XmlElement,
    resolve: (name: string, where: () => Span) => Term,
  ): Update[] {
    const updates: Update[] = [];
    for (const assign of element.list("assignments", "assign")) {
      const name = assign.attribute("to");
      const target = this.registers.require(name, () => assign.attributeSpan("to"));
      if (updates.some((update) => update.register === target)) {
        throw new InputError(`register \`${name}\` is assigned twice`, assign.span);
      }
      const text = assign.allowOnly().text.trim();
      const where = (): Span => assign.textSpan(0, assign.text.length);
      updates.push({
        register: target,
        value: text === FRESH ? { kind: "any" } : resolve(text, where),
      });
    }
    return updates;
  }
}

/** An input yields to earlier transitions on its symbol, and an output to all earlier outputs. */
function yieldToEarlier(drafts: readonly RalibStep[]): RalibStep[] {
  const passed = new Map<string, Guard[]>();
  return drafts.map((draft) => {
    const earlier = getOrCreate(
      passed,
      `${draft.from} ${draft.sources ? "" : draft.event}`,
      () => [],
    );
    const guard = and([draft.guard, ...earlier]);
    earlier.push(not(draft.guard));
    return { ...draft, guard };
  });
}

/**
 * Reads the XML of RALib and the Automata Wiki. Type names are ignored, order is dense, and a fresh
 * output is locally fresh: it differs from all registers and constants, as in RALib's membership test.
 */
export function readRalib(source: Source, options: RalibOptions = {}): RegisterAutomaton {
  return new RalibReader().read(parseXml(source, "register-automaton"), options);
}
