import type { Project } from "../project.js";
import { byId, fromReport } from "./dom.js";
import type { Editor } from "./editor.js";
import { Runner } from "./runner.js";

const LIMIT = { seconds: 20 };

/** Shows the errors and the drawings of what is being typed. */
export class Preview {
  private readonly runner = new Runner();
  private version = 0;

  constructor(private readonly editor: Editor) {}

  /** What is being worked out for an earlier text must not be shown any more. */
  invalidate(): void {
    this.version++;
  }

  async show(project: Project): Promise<void> {
    const version = ++this.version;
    const diagnosis = await this.runner.call("diagnose", project, LIMIT);
    if (version !== this.version) return;
    const fault =
      diagnosis.kind === "done"
        ? diagnosis.value
        : { start: 0, end: 0, message: diagnosis.message };
    byId("problem").textContent = this.editor.mark(fault);
    if (fault !== undefined) return;
    const drawings = await this.runner.call("draw", project, LIMIT);
    if (version !== this.version) return;
    const figures = drawings.kind === "done" ? drawings.value : [];
    byId("drawings").replaceChildren(fromReport(figures.join("")));
    byId("models").hidden = figures.length === 0;
  }
}
