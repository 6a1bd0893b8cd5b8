import type { createHash, Hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { InputError } from "@myriad/core";
import { writeWholeFile } from "@myriad/core/node";
import type { Monitor, Snapshot } from "@myriad/monitor";

const FORMAT = "myriad-monitor-checkpoint";
const VERSION = 1;
const FEWEST_MILLISECONDS_BETWEEN_SAVES = 1000;
const START_OVER = "delete it, or name another file, to start from the beginning";

/** How far a run has got. */
export interface Progress {
  /** The last line that began a record, good or bad. */
  line: number;
  badLines: number;
}

interface State extends Progress {
  /** The options that decide how the log is read. */
  readonly reading: string;
  readonly bytes: number;
  readonly sha256: string;
  readonly monitor: Snapshot;
}

/**
 * A file with the state of a run. To resume, the log is read again up to the saved place without
 * being monitored. That works for pipes and gzip too, and shows whether it is the same log.
 */
export class Checkpoint {
  private readonly hash: Hash;
  private bytes = 0;
  private saved: Pick<State, "bytes" | "sha256">;
  private nextSave = performance.now() + FEWEST_MILLISECONDS_BETWEEN_SAVES;

  /** Restores the monitor and the progress if the file exists, and else creates it. */
  constructor(
    private readonly file: string,
    private readonly run: { monitor: Monitor; progress: Progress; reading: string },
    private readonly newHash: typeof createHash,
  ) {
    this.hash = newHash("sha256");
    this.saved = { bytes: 0, sha256: "" };
    if (!existsSync(file)) {
      this.write();
      return;
    }
    const { line, badLines, reading, bytes, sha256, monitor } = this.load();
    try {
      if (reading !== run.reading) throw new InputError("the log was read with other settings");
      run.monitor.restore(monitor);
    } catch (error) {
      throw error instanceof InputError ? new InputError(error.message, file, START_OVER) : error;
    }
    Object.assign(run.progress, { line, badLines });
    this.saved = { bytes, sha256 };
  }

  /** Notes a piece of the log, before it is read. */
  pass(piece: Uint8Array): void {
    const missing = this.saved.bytes - this.bytes;
    const reaches = missing > 0 && missing <= piece.length;
    if (
      reaches &&
      this.hash.copy().update(piece.subarray(0, missing)).digest("hex") !== this.saved.sha256
    ) {
      throw new InputError(
        "the log does not begin like the one of this checkpoint",
        this.file,
        START_OVER,
      );
    }
    this.hash.update(piece);
    this.bytes += piece.length;
  }

  /** Whether the log is still being passed over. */
  get isCatchingUp(): boolean {
    return this.bytes < this.saved.bytes;
  }

  refuseShortLog(): void {
    if (!this.isCatchingUp) return;
    throw new InputError(
      "the log is shorter than the one of this checkpoint",
      this.file,
      START_OVER,
    );
  }

  get isDue(): boolean {
    return performance.now() >= this.nextSave;
  }

  /** Every violation so far must have been written out. */
  save(): void {
    if (this.bytes > this.saved.bytes) this.write();
  }

  private write(): void {
    const started = performance.now();
    const { monitor, progress, reading } = this.run;
    this.saved = { bytes: this.bytes, sha256: this.hash.copy().digest("hex") };
    const state: State = { ...progress, reading, ...this.saved, monitor: monitor.snapshot() };
    const body = JSON.stringify(state);
    const head = { format: FORMAT, version: VERSION, checksum: this.checksumOf(body) };
    writeWholeFile(this.file, `${JSON.stringify(head)}\n${body}\n`);
    // However large the state, saving takes about a tenth of the time at most.
    const now = performance.now();
    this.nextSave = now + Math.max(FEWEST_MILLISECONDS_BETWEEN_SAVES, 10 * (now - started));
  }

  private checksumOf(body: string): string {
    return this.newHash("sha256").update(body).digest("hex");
  }

  private load(): State {
    const refusal = (message: string): InputError => new InputError(message, this.file, START_OVER);
    let head, body;
    try {
      [head, body = ""] = readFileSync(this.file, "utf8").split(/\r?\n/, 2);
      head = JSON.parse(head) as { format?: string; version?: number; checksum?: string } | null;
    } catch {
      head = null;
    }
    if (head?.format !== FORMAT) throw new InputError("this is not a checkpoint", this.file);
    if (head.version !== VERSION)
      throw refusal(`this checkpoint has version ${head.version}, not ${VERSION}`);
    if (head.checksum !== this.checksumOf(body!)) throw refusal("this checkpoint is damaged");
    return JSON.parse(body!) as State;
  }
}
