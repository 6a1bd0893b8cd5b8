import { fileURLToPath } from "node:url";
import type { Source } from "@myriad/core";
import type { Connection, Range, TextDocuments } from "vscode-languageserver/node.js";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { Engine } from "../engine.js";

const LIMITS = { seconds: 20, megabytes: 2048 };
const TYPING_PAUSE_MILLISECONDS = 150;
const ERROR = 1;

export function sourceOf(document: TextDocument): Source {
  const text = document.getText();
  try {
    return { name: fileURLToPath(document.uri), text };
  } catch {
    // A buffer that has never been saved has no path.
    return { name: document.uri, text };
  }
}

export function rangeIn(document: TextDocument, at: { start: number; end: number }): Range {
  return { start: document.positionAt(at.start), end: document.positionAt(at.end) };
}

/** Reads the open files in a worker, so that a large one cannot hold up the editor's requests. */
export class Diagnostics {
  private readonly engine = new Engine(LIMITS, new AbortController().signal, false);
  private readonly due = new Set<string>();
  private timer: NodeJS.Timeout | undefined;
  private isBusy = false;

  constructor(
    private readonly connection: Connection,
    private readonly documents: TextDocuments<TextDocument>,
  ) {}

  /** After a change to one file, which any file that imports may depend on. */
  refresh(changed?: string): void {
    for (const document of this.documents.all())
      if (document.uri === changed || /\bimport\b/.test(document.getText()))
        this.due.add(document.uri);
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.work(), TYPING_PAUSE_MILLISECONDS);
  }

  private async work(): Promise<void> {
    if (this.isBusy) return;
    this.isBusy = true;
    for (const uri of this.due) {
      this.due.delete(uri);
      const document = this.documents.get(uri);
      if (document !== undefined) await this.publish(document);
    }
    this.isBusy = false;
  }

  private async publish(document: TextDocument): Promise<void> {
    const { uri, version } = document;
    const drafts = this.documents.all().map(sourceOf);
    const reply = await this.engine.call("diagnose", { source: sourceOf(document), drafts });
    if (this.documents.get(uri)?.version !== version) return;
    if (reply.kind === "crashed") this.connection.console.error(reply.details);
    const cause = reply.kind === "stopped" ? reply.reason : "an internal error; please report it";
    const fault =
      reply.kind === "done"
        ? reply.value
        : { start: 0, end: 0, message: `cannot read the file: ${cause}` };
    const diagnostics = (fault ? [fault] : []).map(
      ({ message, ...stretch }) =>
        ({
          range: rangeIn(document, stretch),
          message,
          severity: ERROR,
          source: "myriad",
        }) as const,
    );
    await this.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
