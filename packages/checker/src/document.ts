import { atomsOf, type Budget, InputError, Meter, type Source, uniqueNamer } from "@myriad/core";
import { rootElementName } from "@myriad/core/xml";
import { parseClaim, taskOf } from "./areas/common/claims.js";
import { AREAS } from "./areas/index.js";
import { Context, type Entity, type NamedTask, pose, write } from "./elaboration/context.js";
import { elaborate } from "./elaboration/file.js";
import type { Model } from "./problem.js";
import { Parser } from "./syntax/parser.js";
import { formatOf, Loader, modelIn, type OpenOptions, renamed, type Settings } from "./loader.js";

/** One `check` or `show`, ready to run. */
export interface Check extends NamedTask {
  readonly file: string;
  /** Where the claim came from, which tells how to pose it again for its evidence. */
  readonly origin: "file" | "claim" | "properties" | "equivalence" | "inclusion";
  readonly settings: Settings;
}

interface WriteOptions {
  readonly model?: string;
  readonly budget?: Budget;
}

/** Adds the checks of a property file, in `.myr` or in a format that belongs to the model. */
function readProperties(source: Source, context: Context): void {
  if (!/\S/.test(source.text)) throw new InputError("the file is empty", source.name);
  const model = context.entities.get("M");
  for (const area of model?.kind === "behaviours" ? AREAS : []) {
    const tasks = area.readProperties?.(
      source,
      (model as Entity & { kind: "behaviours" }).behaviours,
    );
    if (tasks !== undefined) return tasks.forEach((task) => context.tasks.set(task.name, task));
  }
  if (rootElementName(source.text) !== undefined)
    throw new InputError("a property file in XML needs one net to speak of", source.name);
  elaborate(source, context);
}

/** A `.myr` file or a model in another format, with the checks that it comes with. */
export class Document {
  readonly file: string;
  readonly checks: readonly Check[];
  private readonly context: Context;
  private readonly settings: Settings;

  /** @throws InputError */
  constructor(source: Source, options: OpenOptions = {}) {
    const { format: wanted, constants, firstMatch, claims = [], properties } = options;
    const format = formatOf(source, wanted);
    const context = (this.context = new Loader(options).load(source, format));
    this.file = source.name;
    this.settings = { format: wanted, constants, firstMatch };
    if (properties !== undefined || claims.length > 0) {
      context.tasks.clear();
      if (context.models.length === 1 && !context.entities.has("M")) {
        context.define("M", context.entities.get(context.models[0])!);
      }
      if (properties !== undefined) readProperties(properties, context);
    } else if (format !== undefined) {
      elaborate({ name: `the checks of ${format.name}`, text: format.defaultChecks }, context);
    }
    const name = uniqueNamer(context.tasks.keys());
    this.checks = [
      ...[...context.tasks.values()].map((task) =>
        this.checkOf(task, properties ? "properties" : "file"),
      ),
      ...claims.map((text) => this.checkOf(this.claimTask(name("claim"), text), "claim")),
    ];
  }

  /** The names that `constants` can set. */
  get constants(): string[] {
    return [...this.context.constants.keys()];
  }

  /** The names that `write` takes: those of automata, systems, formulas and constructions. */
  get models(): string[] {
    return [...this.context.entities].flatMap(([name, { kind }]) =>
      kind === "behaviours" ? [name] : [],
    );
  }

  /** The claim that this file's model has the behaviours of the other's, or only such behaviours. */
  compare(other: Document, relation: "equivalence" | "inclusion" = "equivalence"): Check {
    const unique = uniqueNamer();
    const short = (file: string): string => file.replace(/^.*[/\\]/, "");
    const label = (file: string): string =>
      unique(short(this.file) === short(other.file) ? file : short(file));
    const [left, right] = [this, other].map(({ context, file }) =>
      renamed(modelIn(context, file)[1], label(file)),
    );
    const kind = relation === "inclusion" ? "included" : "equivalent";
    const alphabet = [...this.context.events, ...other.context.events];
    const props = [...new Set([...this.context.props, ...other.context.props])];
    const fits = (model: Model): boolean =>
      model.kind === "ltl" || (model.props?.length ?? 0) === props.length;
    if (props.length > 0 && (alphabet.length > 0 || ![left, right].flatMap(atomsOf).every(fits)))
      throw new InputError(`its \`props\` differ from those of ${this.file}`, other.file);
    const question = { kind, subject: left, other: right, alphabet } as const;
    const task = taskOf(pose(AREAS, props.length > 0 ? { ...question, props } : question));
    const text = `${this.file} ${relation === "inclusion" ? "satisfies" : "equivalent"} ${other.file}`;
    return this.checkOf({ name: kind, text, shows: false, task }, relation);
  }

  /**
   * A model as `myr`, `ralib`, `spec`, `lola`, `pnml` or `dot`, or as `tests`: JSON lines that fire every
   * transition.
   *
   * @throws InputError if the format cannot express it, and BudgetExhausted.
   */
  write(format: string, options: WriteOptions = {}): string {
    const text = this.written(format, options);
    if (typeof text === "string") return text;
    text.catch(() => {});
    throw new InputError("this model needs an engine to be loaded, so write it with `render`");
  }

  /** As `write`, but also for constructions on symbolic automata and formulas. */
  async render(format: string, options: WriteOptions = {}): Promise<string> {
    return this.written(format, options);
  }

  private written(format: string, { model, budget }: WriteOptions): string | Promise<string> {
    const [name, subject] = modelIn(this.context, this.file, model);
    const text = write(AREAS, format, subject, name, new Meter(budget));
    if (format !== "myr" || this.context.data !== "order") return text;
    // Claims and other models may compare by order, even if this one never does.
    const ordered = (body: string): string => (/^data /m.test(body) ? body : `data order\n${body}`);
    return typeof text === "string" ? ordered(text) : text.then(ordered);
  }

  private claimTask(name: string, text: string): NamedTask {
    const parser = new Parser({ name: "--claim", text });
    const claim = parseClaim(parser);
    if (parser.peek().kind !== "end") parser.fail("the end of the claim");
    return { name, text, shows: false, task: claim(this.context, this.context.scope) };
  }

  private checkOf(task: NamedTask, origin: Check["origin"]): Check {
    return { ...task, file: this.file, origin, settings: this.settings };
  }
}
