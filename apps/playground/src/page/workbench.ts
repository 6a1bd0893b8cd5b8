import type { Source } from "@myriad/core";
import type { TimeUnit } from "@myriad/data-words/logs";
import type { Project } from "../project.js";
import { Checks } from "./checks.js";
import { byId, make } from "./dom.js";
import { Editor } from "./editor.js";
import { isLog, mainOf, mentions, readModel } from "./files.js";
import { keepDraft } from "./link.js";
import { Preview } from "./preview.js";

const TYPING_PAUSE_MILLISECONDS = 250;
const [USUAL_SECONDS, MOST_SECONDS] = [60, 86_400];

/** The open files, and all that follows from a change to them. */
export class Workbench {
  readonly editor = new Editor(byId("editor"), () => this.changed());
  readonly checks = new Checks();
  private readonly preview = new Preview(this.editor);
  private readonly claim = byId<HTMLInputElement>("claim");
  private name = "";
  private attachments: readonly Source[] = [];
  private log: File | undefined;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor() {
    this.claim.oninput = () => this.changed();
    addEventListener("pagehide", () => this.timer && keepDraft(this.project));
  }

  get project(): Project {
    const source = { name: this.name, text: this.editor.text };
    return { source, claim: this.claim.value, attachments: this.attachments };
  }

  load({ source, claim, attachments }: Project, log?: File): void {
    this.editor.replace(source.text, { isFirst: this.name === "" });
    [this.name, this.claim.value, this.attachments, this.log] = [
      source.name,
      claim,
      attachments,
      log,
    ];
    byId("models").hidden = true;
    this.checks.start();
    this.filesChanged();
  }

  /**
   * A log goes to the monitor, and a file that the model needs joins it. Any other replaces it.
   *
   * @throws InputError, before anything has changed.
   */
  async open(files: readonly File[]): Promise<void> {
    const { source } = this.project;
    const isNeeded = (name: string): boolean => mentions(source, { name, text: "" });
    const models = await Promise.all(files.filter(({ name }) => !isLog(name)).map(readModel));
    const isImported = (name: string): boolean =>
      isNeeded(name) || models.some((one) => mentions(one, { name, text: "" }));
    const logs = files.filter(({ name }) => isLog(name));
    const log = logs.find(({ name }) => !isImported(name));
    const words = await Promise.all(logs.filter((file) => file !== log).map(readModel));
    const sources = [...models, ...words];
    const main = mainOf(sources.filter(({ name }) => !isNeeded(name)));
    const others = sources.filter((one) => one !== main);
    if (main !== undefined) {
      const kept = this.attachments.filter((one) => mentions(main, one));
      // A log that was dropped first is waiting for its properties.
      const watches = /^\s*(watch|prop)\s/m.test(main.text);
      this.load({ source: main, claim: "", attachments: kept }, watches ? this.log : undefined);
    }
    const names = new Set(others.map(({ name }) => name));
    this.attachments = [...this.attachments.filter(({ name }) => !names.has(name)), ...others];
    this.setLog(log ?? this.log);
  }

  setLog(log: File | undefined): void {
    this.log = log;
    this.filesChanged();
  }

  check(): void {
    const limit = byId<HTMLInputElement>("seconds");
    const seconds =
      limit.valueAsNumber > 0 ? Math.min(limit.valueAsNumber, MOST_SECONDS) : USUAL_SECONDS;
    limit.valueAsNumber = seconds;
    const certify = byId<HTMLInputElement>("certify").checked;
    const timeUnit = byId<HTMLSelectElement>("unit").value as TimeUnit;
    this.checks.start({ project: this.project, log: this.log, timeUnit, seconds, certify });
  }

  private filesChanged(): void {
    const chip = (name: string, remove: () => void): HTMLElement => {
      const button = Object.assign(make("button", "", "×"), { ariaLabel: `Remove ${name}` });
      button.onclick = () => (remove(), this.filesChanged(), byId("open").focus());
      return make("li", "", name, button);
    };
    byId("files").replaceChildren(
      make("li", "", make("b", "", this.name)),
      ...this.attachments.map((file) =>
        chip(file.name, () => (this.attachments = this.attachments.filter((one) => one !== file))),
      ),
      ...(this.log ? [chip(this.log.name, () => (this.log = undefined))] : []),
    );
    byId("units").hidden = this.log === undefined;
    this.changed();
  }

  private changed(): void {
    this.checks.markStale();
    this.preview.invalidate();
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.timer = undefined;
      const { project } = this;
      if (!keepDraft(project))
        byId("notice").textContent =
          "The browser cannot keep this draft, so save it before you leave.";
      void this.preview.show(project);
    }, TYPING_PAUSE_MILLISECONDS);
  }
}
