import { and, InputError, not, or, type Source } from "@myriad/core";
import { larger, plus } from "../analysis/vectors.js";
import { atLeast } from "../model/conditions.js";
import type { Assignment, Condition, Count, Net, Rule } from "../model/net.js";
import { characterTable, insert, lineEnd, Scanner } from "./scanner.js";

export interface Spec {
  readonly net: Net;
  /** The markings that should never be reached. */
  readonly target: Condition;
}

class SpecReader {
  private readonly scanner: Scanner;
  /** The bounds of the latest constraint. Without `most` it is `>=`. */
  private least: Count = 0;
  private most: Count | undefined;
  /** For each place, the number of the last rule that updated it. */
  private updatedBy = new Int32Array(0);

  constructor(source: Source) {
    this.scanner = new Scanner(source, {
      isNamePart: characterTable(/\w/),
      skipComment: (text, at) => (text[at] === "#" ? lineEnd(text, at) : at),
    });
  }

  read(): Spec {
    const { scanner } = this;
    scanner.expectWord("vars");
    while (!scanner.acceptWord("rules")) scanner.declare();
    this.updatedBy = new Int32Array(scanner.names.length);
    const rules: Rule[] = [];
    while (!scanner.acceptWord("init")) rules.push(this.rule(rules.length + 1));
    const places = this.initialMarkings();
    scanner.expectWord("target");
    const target = this.alternatives();
    // The hints are read for their syntax only. Invariants are found and checked as they are needed.
    if (scanner.acceptWord("invariants")) this.alternatives();
    if (!scanner.atEnd) scanner.fail("the end");
    return { net: { places, rules }, target };
  }

  private constraint(): number {
    const { scanner } = this;
    const place = scanner.place();
    if (scanner.accept(">=")) {
      this.least = scanner.count();
      this.most = undefined;
    } else if (scanner.accept("=")) this.least = this.most = scanner.count();
    else {
      if (!scanner.acceptWord("in")) scanner.fail("`>=`, `=` or `in`");
      scanner.expect("[");
      this.least = scanner.count();
      scanner.expect(",");
      this.most = scanner.count();
      scanner.expect("]");
    }
    return place;
  }

  private upperLimit(place: number): Condition[] {
    return this.most === undefined ? [] : [not(atLeast([place, 1], plus(this.most, 1)))];
  }

  private rule(number: number): Rule {
    const { scanner } = this;
    const needs: Count[] = [];
    const delta: Count[] = [];
    let guard: Condition | undefined;
    do {
      if (scanner.acceptWord("true")) continue;
      const place = this.constraint();
      insert(needs, place, this.least, larger);
      if (this.most !== undefined)
        guard = and([...(guard ? [guard] : []), ...this.upperLimit(place)]);
    } while (scanner.accept(","));
    scanner.expect("->");
    let assignments: Assignment[] | undefined;
    while (!scanner.accept(";")) {
      const assignment = this.update(number, needs, delta);
      if (assignment !== undefined) (assignments ??= []).push(assignment);
      if (scanner.accept(",")) continue;
      scanner.expect(";");
      break;
    }
    // An array that has grown has room to spare, and a copy does not.
    return { name: `t${number}`, needs: needs.slice(), delta: delta.slice(), guard, assignments };
  }

  /** Adds `x' = x + n` to `delta`, and returns any other update. */
  private update(rule: number, needs: Count[], delta: Count[]): Assignment | undefined {
    const { scanner } = this;
    const place = scanner.place();
    if (this.updatedBy[place] === rule) {
      throw new InputError(
        `\`${scanner.names[place]}\` is updated twice in one rule`,
        scanner.span,
      );
    }
    this.updatedBy[place] = rule;
    scanner.expect("'");
    scanner.expect("=");
    const sum: Count[] = [];
    let constant: Count = 0;
    do {
      if (scanner.atDigit) constant = plus(constant, scanner.count());
      else insert(sum, scanner.place(), 1, plus);
      while (scanner.accept("-")) constant = plus(constant, -scanner.count());
    } while (scanner.accept("+"));
    if (sum.length !== 2 || sum[0] !== place || sum[1] !== 1) return { place, sum, constant };
    insert(delta, place, constant, plus);
    if (constant < 0) insert(needs, place, -constant, larger);
    return undefined;
  }

  /** A place that `init` leaves out may start with any number of tokens. */
  private initialMarkings(): Net["places"] {
    const { scanner } = this;
    const places = scanner.names.map((name) => ({
      name,
      least: 0 as Count,
      most: undefined as Count | undefined,
    }));
    if (scanner.atWord("target")) return places;
    do {
      const place = places[this.constraint()];
      place.least = larger(place.least, this.least);
      if (place.most === undefined || (this.most ?? Infinity) < place.most) place.most = this.most;
      if (place.least > (place.most ?? Infinity)) {
        throw new InputError(`no initial value is left for \`${place.name}\``, scanner.span);
      }
    } while (scanner.accept(","));
    if (!scanner.atWord("target")) scanner.fail("`,` or `target`");
    return places;
  }

  /** A comma means "and", and its absence "or". */
  private alternatives(): Condition {
    const { scanner } = this;
    const alternatives: Condition[] = [];
    while (!scanner.atEnd && !scanner.atWord("invariants")) {
      const parts: Condition[] = [];
      do {
        const place = this.constraint();
        if (this.least > 0) parts.push(atLeast([place, 1], this.least));
        parts.push(...this.upperLimit(place));
      } while (scanner.accept(","));
      alternatives.push(and(parts));
    }
    return or(alternatives);
  }
}

/** Reads the `.spec` format of the tool mist. Its rules are called `t1`, `t2`, … */
export function readSpec(source: Source): Spec {
  return new SpecReader(source).read();
}
