import type { createHash, Hash } from "node:crypto";
import { existsSync, readFileSync, statSync } from "node:fs";
import { InputError } from "@myriad/core";
import { writeWholeFile } from "@myriad/core/node";
import type { Monitor, Snapshot } from "@myriad/monitor";
import { decodeCheckpoint, encodeCheckpoint, START_OVER } from "./checkpoint-file.js";

const FEWEST_MILLISECONDS_BETWEEN_SAVES = 1000;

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
    writeWholeFile(this.file, encodeCheckpoint(state, this.checksumOf));
    // However large the state, saving takes about a tenth of the time at most.
    const now = performance.now();
    this.nextSave = now + Math.max(FEWEST_MILLISECONDS_BETWEEN_SAVES, 10 * (now - started));
  }

  private readonly checksumOf = (body: string): string =>
    this.newHash("sha256").update(body).digest("hex");

  private load(): State {
    let text = "";
    try {
      if (statSync(this.file).isFile()) text = readFileSync(this.file, "utf8");
    } catch {
      // What cannot be read is refused as no checkpoint.
    }
    return decodeCheckpoint(this.file, text, this.checksumOf) as State;
  }
}
