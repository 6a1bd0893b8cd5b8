import {
  and,
  getOrCreate,
  InputError,
  not,
  refuseLongNumber,
  type Source,
  unknownName,
} from "@myriad/core";
import { parseXml, type XmlElement } from "@myriad/core/xml";
import { merge, plus } from "../analysis/vectors.js";
import { atLeast } from "../model/conditions.js";
import {
  type Assignment,
  type Condition,
  type Count,
  type Net,
  type Rule,
  toCount,
} from "../model/net.js";
import { insert } from "./scanner.js";

export interface Pnml {
  /** Its places and transitions are named by their ids. */
  readonly net: Net;
  /** The `<name>` of each place and transition that has one, by id. */
  readonly labels: ReadonlyMap<string, string>;
}

const COLOURS = new Set([
  "hlinitialMarking",
  "hlinscription",
  "declaration",
  "condition",
  "colortype",
]);
const COLOURED_TYPE = /symmetricnet|highlevelnet|hlpn|colou?red/i;

/** What each editor calls the kinds of arc. */
const ARC_KINDS = new Map([
  ["normal", "normal"],
  ["regular", "normal"],
  ["inhibitor", "inhibitor"],
  ["inhibition", "inhibitor"],
  ["tapninhibitor", "inhibitor"],
  ["read", "read"],
  ["test", "read"],
  ["reset", "reset"],
]);

const localName = ({ name }: XmlElement): string => name.slice(name.indexOf(":") + 1);
const childNamed = (element: XmlElement, name: string): XmlElement | undefined =>
  element.children.find((child) => localName(child) === name);

function refuseColours(element: XmlElement): never {
  const hint = "unfold it into a place/transition net first";
  throw new InputError("coloured nets are not supported", element.span, hint);
}

/** The element that holds a label's text: the standard's `<text>`, PIPE's `<value>`, or itself. */
const contentOf = (label: XmlElement): XmlElement =>
  childNamed(label, "text") ?? childNamed(label, "value") ?? label;

function naturalIn(text: string, element: XmlElement): Count {
  // PIPE writes pairs of a token class and a count.
  const parts = text.split(",").map((part) => part.trim());
  const isPaired = parts.length % 2 === 0 && !/^\d+$/.test(parts[0]);
  const counts = isPaired ? parts.filter((_, at) => at % 2 === 1) : [text];
  if (!counts.every((count) => /^\+?\d+$/.test(count)))
    throw new InputError(`expected a natural number, found \`${text.slice(0, 40)}\``, element.span);
  refuseLongNumber(text.length, () => element.span);
  if (counts.slice(1).some((count) => /[1-9]/.test(count))) refuseColours(element);
  return toCount(BigInt(counts[0]));
}

/** A number given as a child or, as TAPAAL does, as an attribute. */
function numberOf(element: XmlElement, names: readonly string[], otherwise: Count): Count {
  for (const name of names) {
    const label = childNamed(element, name);
    const holder = label === undefined ? element : contentOf(label);
    const text = (label === undefined ? element.attributes[name] : holder.text)?.trim();
    if (text) return naturalIn(text, holder);
  }
  return otherwise;
}

function kindOf(arc: XmlElement): string {
  const label = childNamed(arc, "type") ?? childNamed(arc, "arctype");
  const given = arc.attributes.type ?? label?.attributes.value ?? (label && contentOf(label).text);
  const kind = ARC_KINDS.get(given?.trim().toLowerCase() || "normal");
  if (kind !== undefined) return kind;
  throw unknownName("arc type", given!.trim(), new Set(ARC_KINDS.values()), (label ?? arc).span);
}

interface Draft {
  readonly name: string;
  readonly taken: Count[];
  readonly given: Count[];
  readonly read: Count[];
  readonly tests: Condition[];
  readonly resets: Set<number>;
}

/** The nodes and arcs of one net, from all its pages. */
class Elements {
  readonly places: XmlElement[] = [];
  readonly transitions: XmlElement[] = [];
  readonly arcs: XmlElement[] = [];
  private readonly nodes = new Map<string, XmlElement>();
  private readonly aliases = new Map<XmlElement, XmlElement>();

  constructor(net: XmlElement) {
    const open: [container: XmlElement, isSubprocess: boolean][] = [[net, false]];
    for (const [container, isSubprocess] of open) {
      if (COLOURED_TYPE.test(container.attributes.type ?? "")) refuseColours(container);
      for (const element of container.children) {
        const name = localName(element);
        if (COLOURS.has(name)) refuseColours(element);
        if (name === "page" || name === "net") open.push([element, isSubprocess || name === "net"]);
        else if (name === "arc") this.arcs.push(element);
        else if (/^(place|transition|reference(Place|Transition))$/.test(name))
          this.declare(element, isSubprocess);
        else if (/^(place|transition|\w*arc|page)s?$/i.test(name))
          throw unknownName("element", name, ["place", "transition", "arc", "page"], element.span);
      }
    }
    // WoPeD draws a sub-process as a page that has the id of the transition it refines.
    const refined = new Set(
      open.filter(([page]) => childNamed(page, "net")).map(([page]) => page.attributes.id),
    );
    const isKept = (id: string | undefined): boolean => !refined.has(id) || !this.nodes.has(id!);
    this.transitions = this.transitions.filter(({ attributes }) => isKept(attributes.id));
    this.arcs = this.arcs.filter(
      ({ attributes }) => isKept(attributes.source) && isKept(attributes.target),
    );
  }

  /** The place or transition that an attribute names, through any references. */
  resolve(element: XmlElement, attribute: string): XmlElement {
    const path = new Set<XmlElement>();
    for (let [from, key] = [element, attribute]; ; key = "ref") {
      const id = from.attribute(key);
      const found = this.nodes.get(id);
      if (found === undefined)
        throw unknownName("node", id, this.nodes.keys(), from.attributeSpan(key));
      const node = this.aliases.get(found) ?? found;
      if (!localName(node).startsWith("reference")) {
        for (const reference of path) this.aliases.set(reference, node);
        return node;
      }
      if (path.has(node)) throw new InputError("these references form a cycle", node.span);
      path.add((from = node));
    }
  }

  private declare(element: XmlElement, isSubprocess: boolean): void {
    const [id, name] = [element.attribute("id"), localName(element)];
    const earlier = this.nodes.get(id);
    // A sub-process repeats the places through which it is entered and left.
    if (earlier && isSubprocess && name === "place" && localName(earlier) === name) return;
    if (earlier)
      throw new InputError(`the id \`${id}\` is used twice`, element.attributeSpan("id"));
    const colour = element.children.find((child) => COLOURS.has(localName(child)));
    if (colour) refuseColours(colour);
    this.nodes.set(id, element);
    if (name === "place") this.places.push(element);
    else if (name === "transition") this.transitions.push(element);
  }
}

function addArc(arc: XmlElement, draft: Draft, place: number, isInput: boolean): void {
  const colour = childNamed(arc, "hlinscription");
  if (colour) refuseColours(colour);
  const [kind, weight] = [kindOf(arc), numberOf(arc, ["inscription", "weight"], 1)];
  if (kind === "normal") return insert(isInput ? draft.taken : draft.given, place, weight, plus);
  if (!isInput)
    throw new InputError(`an arc of type ${kind} must lead from a place to a transition`, arc.span);
  if (kind === "inhibitor") draft.tests.push(not(atLeast([place, 1], weight)));
  else if (kind === "read") insert(draft.read, place, weight, (a, b) => (a > b ? a : b));
  else draft.resets.add(place);
}

function ruleOf(
  { name, taken, given, read, tests, resets }: Draft,
  capacities: readonly Count[],
): Rule {
  const change = merge(given, taken, (made, used) => plus(made, -used));
  const delta: Count[] = [];
  const assignments: Assignment[] = [...resets].map((place) => {
    const at = given.findIndex((entry, index) => index % 2 === 0 && entry === place);
    const constant = at < 0 ? 0 : given[at + 1];
    if (capacities[place] > 0 && constant > capacities[place]) tests.push(atLeast([], 1));
    return { place, sum: [], constant };
  });
  for (let at = 0; at < change.length; at += 2) {
    const [place, amount] = [change[at] as number, change[at + 1]];
    if (resets.has(place)) continue;
    delta.push(place, amount);
    if (amount > 0 && capacities[place] > 0)
      tests.push(not(atLeast([place, 1], plus(capacities[place], plus(1, -amount)))));
  }
  return {
    name,
    needs: read.length === 0 ? taken : merge(taken, read, (a, b) => (a > b ? a : b)),
    delta,
    guard: tests.length === 0 ? undefined : and(tests),
    assignments: assignments.length === 0 ? undefined : assignments,
  };
}

/**
 * Reads a place/transition net as the standard, PIPE, WoPeD, ProM, pm4py and TAPAAL write it. Rates,
 * priorities and `<toolspecific>` are skipped.
 *
 * @throws InputError for a coloured net, and for XML that is not one net.
 */
export function readPnml(source: Source): Pnml {
  const root = parseXml(source, "pnml");
  const [first, second] = root.children.filter((child) => localName(child) === "net");
  if (first === undefined) throw new InputError("this PNML file holds no <net>", root.span);
  if (second)
    throw new InputError(
      "this PNML file holds several nets",
      second.span,
      "save the one to check by itself",
    );
  const elements = new Elements(first);
  const numbers = new Map(elements.places.map((place, at) => [place, at]));
  const drafts = new Map<XmlElement, Draft>();
  const draftOf = (transition: XmlElement): Draft =>
    getOrCreate(drafts, transition, () => {
      return {
        name: transition.attribute("id"),
        taken: [],
        given: [],
        read: [],
        tests: [],
        resets: new Set(),
      };
    });
  for (const arc of elements.arcs) {
    const [from, to] = [elements.resolve(arc, "source"), elements.resolve(arc, "target")];
    const isInput = numbers.has(from);
    if (isInput === numbers.has(to))
      throw new InputError(`this arc joins two ${isInput ? "places" : "transitions"}`, arc.span);
    addArc(arc, draftOf(isInput ? to : from), numbers.get(isInput ? from : to)!, isInput);
  }
  const capacities = elements.places.map((place) => numberOf(place, ["capacity"], 0));
  const places = elements.places.map((place) => {
    const tokens = numberOf(place, ["initialMarking"], 0);
    return { name: place.attribute("id"), least: tokens, most: tokens };
  });
  const labels = new Map<string, string>();
  for (const node of [...elements.places, ...elements.transitions]) {
    const label = childNamed(node, "name");
    const text = label && contentOf(label).text.trim();
    if (text) labels.set(node.attribute("id"), text);
  }
  const rules = elements.transitions.map((transition) => ruleOf(draftOf(transition), capacities));
  return { net: { places, rules }, labels };
}
