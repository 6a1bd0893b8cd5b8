import type { Result } from "@myriad/checker";
import { Engine } from "./engine.js";
import type { Limits } from "./limits.js";
import type { Reply } from "./messages.js";
import type { Listing } from "./operations.js";
import type { Target } from "./targets.js";
import type { Shard } from "./options.js";
import { showProgress } from "./terminal.js";

export interface Plan {
  readonly targets: readonly Target[];
  readonly limits: Limits;
  readonly jobs: number;
  readonly only: readonly string[];
  readonly shard?: Shard;
  readonly certify: boolean;
  readonly keepEvidence: boolean;
  /** Whether short work may be done on the main thread. */
  readonly quick: boolean;
}

interface Finished {
  readonly result: Result;
  readonly shows: boolean;
  readonly evidence?: string;
}

export interface Entry extends Finished {
  /** Absent if the result was read from a file, so that its models are not at hand. */
  readonly target?: Target;
}

/** A large model may take longer to read than one of its checks may take. */
const SECONDS_FOR_READING = 60;

/** Lends out a fixed number of engines, the most urgent request first. */
class Pool {
  private readonly idle: Engine[] = [];
  private readonly waiting: { rank: number; grant: (engine: Engine) => void }[] = [];
  private created = 0;

  constructor(
    private readonly size: number,
    private readonly create: () => Engine,
  ) {}

  async use<Value>(rank: number, work: (engine: Engine) => Promise<Value>): Promise<Value> {
    const free =
      this.idle.pop() ?? (this.created < this.size && ++this.created ? this.create() : undefined);
    const engine =
      free ??
      (await new Promise<Engine>((grant) => {
        const place = this.waiting.findLastIndex((other) => other.rank <= rank) + 1;
        this.waiting.splice(place, 0, { rank, grant });
      }));
    const value = await work(engine);
    const next = this.waiting.shift();
    if (next === undefined) this.idle.push(engine);
    else next.grant(engine);
    return value;
  }

  close(): void {
    for (const engine of this.idle) engine.stop();
  }
}

export interface FileRun {
  readonly listing: Reply<Listing>;
  readonly checks: readonly Promise<Reply<Finished>>[];
}

async function runOne(
  engine: Engine,
  plan: Plan,
  target: Target,
  index: number,
  { name, text: claim, shows }: Listing["checks"][number],
): Promise<Reply<Finished>> {
  const { certify, keepEvidence } = plan;
  const started = performance.now();
  const elapsed = (): number => Math.round(performance.now() - started);
  const onProgress = (status: string): void =>
    showProgress(`${name}: ${(elapsed() / 1000).toFixed(1)} s ${status}`);
  const reply = await engine.call(
    "run",
    { target, index, certify, keepEvidence },
    { budgets: certify ? 2 : 1, onProgress },
  );
  if (reply.kind === "done") return { kind: "done", value: { ...reply.value, shows } };
  if (reply.kind !== "stopped") return reply;
  const { reason, exhausted } = reply;
  const result = {
    file: target.file,
    name,
    claim,
    verdict: "unknown",
    method: "none",
    certified: false,
  } as const;
  return {
    kind: "done",
    value: { result: { ...result, reason, exhausted, milliseconds: elapsed() }, shows },
  };
}

/**
 * Starts all the work of a plan. The promises are in the order of the files and their checks,
 * whatever order they finish in.
 *
 * @param admit Sees each file's listing, and may call its checks off.
 */
export function schedule(
  plan: Plan,
  interrupt: AbortSignal,
  admit: (listing: Listing) => boolean,
): { files: Promise<FileRun>[]; close(): void } {
  const pool = new Pool(plan.jobs, () => new Engine(plan.limits, interrupt, plan.quick));
  const { only, shard = { index: 1, count: 1 } } = plan;
  const files = plan.targets.map((target, position) =>
    pool.use(position, async (engine): Promise<FileRun> => {
      const seconds = Math.max(SECONDS_FOR_READING, plan.limits.seconds);
      const listing = await engine.call("list", target, { seconds });
      if (listing.kind !== "done" || !admit(listing.value)) return { listing, checks: [] };
      const checks = [...listing.value.checks.entries()]
        .filter(([, { name }]) => only.length === 0 || only.includes(name))
        .filter((_, at) => (position + at) % shard.count === shard.index - 1)
        .map(([index, check]) =>
          pool.use(position, (runner) => runOne(runner, plan, target, index, check)),
        );
      return { listing, checks };
    }),
  );
  return { files, close: () => pool.close() };
}
