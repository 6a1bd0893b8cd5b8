import { type Diagnostic, didYouMean, printable } from "@myriad/core";
import { formatViolation, type Shard, type Summary, type Violation } from "@myriad/monitor";
import { junitSuite, refusalCase, type TestCase } from "../junit.js";
import { paint, print, warn } from "../terminal.js";

const MOST_LISTED = 20;
const BUFFER_LENGTH = 1 << 16;

const counted = (count: number, noun: string): string =>
  `${count} ${noun}${count === 1 ? "" : "s"}`;

const folded = (name: string): string =>
  name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[\s\p{P}]/gu, "");

export interface Ending {
  readonly summary: Summary;
  readonly badLines: number;
  readonly pending: readonly Violation[];
  /** Whether the run stopped before the log's end. */
  readonly cutShort: boolean;
}

/** All that a run says. Violations go to stdout, and with `json` nothing else does. */
export class Report {
  private buffer = "";
  private oddities = 0;
  private readonly listed = new Map<string, Violation[]>();

  constructor(
    private readonly log: string,
    private readonly declared: readonly string[],
    private readonly flags: { readonly json?: boolean; readonly shard?: Shard },
  ) {}

  violation(violation: Violation): void {
    const { property, event, bindings, line, text, related, settledBy, observed } = violation;
    this.buffer += this.flags.json
      ? `${JSON.stringify({ property, event, bindings, line, text, related, settledBy, observed })}\n`
      : `${formatViolation(violation)}\n\n`;
    const listed = this.listed.get(property) ?? [];
    if (listed.length < MOST_LISTED) this.listed.set(property, [...listed, violation]);
    if (this.buffer.length > BUFFER_LENGTH) this.flush();
  }

  flush(): void {
    if (this.buffer !== "") print(this.buffer);
    this.buffer = "";
  }

  /** Resolves once the operating system has all the output so far. */
  async drain(): Promise<void> {
    this.flush();
    if (process.stdout.writableLength > 0)
      await new Promise((done) => process.stdout.write("", done));
  }

  warning(message: string, place = this.log): void {
    this.flush();
    warn(printable(`${place}: warning: ${message}`));
  }

  oddity(message: string, line: number | undefined): void {
    if (++this.oddities <= MOST_LISTED) this.warning(message, `${this.log}:${line}`);
  }

  /** @param count How many there are, with this one. */
  badLine({ line, message }: Diagnostic, count: number): void {
    if (count <= MOST_LISTED) this.warning(`skipped: ${message}`, `${this.log}:${line}`);
    else if (count === MOST_LISTED + 1) this.warning("further bad lines are only counted");
  }

  end({ summary, badLines, pending, cutShort }: Ending): void {
    this.flush();
    for (const one of pending) warn(formatViolation(one, "is pending"));
    for (const name of summary.absent) {
      const hint = didYouMean(name, summary.undeclared)?.replace("did you mean", "is it");
      this.warning(`the event \`${name}\` never occurs${hint ? `; ${hint}` : ""}`);
    }
    if (this.declared.length > 0 && summary.absent.length === this.declared.length) {
      const cause = summary.events === 0 ? "it is empty" : "is it CSV, TSV or JSON lines?";
      this.warning(`the verdicts say little, since the log has no declared event: ${cause}`);
    }
    for (const name of summary.undeclared) {
      const near = this.declared.find((other) => folded(other) === folded(name));
      if (near) this.warning(`\`${name}\` is not declared, and does not count as \`${near}\``);
    }
    if (this.oddities > MOST_LISTED) this.warning(`${this.oddities} such warnings in all`);
    const lines = [...summary.violations].map(([name, count]) => {
      const open = pending.filter(({ property }) => property === name).length;
      const verdict = count > 0 ? "fails" : open > 0 || cutShort ? "unknown" : "holds";
      const details = [count > 0 && counted(count, "violation"), open > 0 && `${open} pending`];
      const note = details.filter(Boolean).join(", ");
      return `${paint(verdict, verdict.padEnd(7))} ${printable(name)}${note && `: ${note}`}`;
    });
    const { shard } = this.flags;
    const totals = [
      counted(summary.events, "event"),
      counted(
        [...summary.violations.values()].reduce((sum, count) => sum + count),
        "violation",
      ) + (shard ? ` in shard ${shard.index} of ${shard.count}` : ""),
      badLines > 0 && `${counted(badLines, "bad line")} skipped`,
      cutShort && "stopped before the end of the log",
    ];
    const text = [...lines, totals.filter(Boolean).join(", ")].join("\n");
    if (this.flags.json) warn(text);
    else print(`${text}\n`);
  }

  /** A test case for each property. One that is still undecided is skipped. */
  junit(spec: string, { summary, pending, cutShort }: Ending, refusal?: Diagnostic): string {
    const outcomeOf = (name: string, count: number): TestCase["outcome"] => {
      const details = (this.listed.get(name) ?? []).map((one) => formatViolation(one)).join("\n\n");
      if (count > 0) return { kind: "failure", message: counted(count, "violation"), details };
      const isOpen = cutShort || pending.some(({ property }) => property === name);
      return isOpen ? { kind: "skipped", message: "not decided by the log" } : undefined;
    };
    const cases = [...summary.violations].map(([name, count]) => ({
      classname: spec,
      name,
      outcome: outcomeOf(name, count),
    }));
    return junitSuite(this.log, refusal ? [...cases, refusalCase(spec, refusal)] : cases);
  }
}
