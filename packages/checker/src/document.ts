import {
  atomsOf,
  type Budget,
  getOrCreate,
  InputError,
  mapAtoms,
  Meter,
  type Source,
  type Span,
  uniqueNamer,
  unknownName,
} from "@myriad/core";
import { rootElementName } from "@myriad/core/xml";
import type { Format, ReadOptions } from "./area.js";
import { parseClaim, taskOf } from "./areas/common/claims.js";
import { AREAS } from "./areas/index.js";
import { Context, type Entity, type NamedTask, pose, write } from "./elaboration/context.js";
import { elaborate } from "./elaboration/file.js";
import type { Behaviours, Model } from "./problem.js";
import { Parser } from "./syntax/parser.js";

/** The options that change what a file means. Evidence files record them. */
export interface Settings extends ReadOptions {
  /** @defaultValue recognised by content */
  readonly format?: string;
  /** New values for the file's constants, as text. */
  readonly constants?: Readonly<Record<string, string>>;
}

export interface OpenOptions extends Settings {
  /** Claims to check instead of the file's own. The file's model is called `M`. */
  readonly claims?: readonly string[];
  /** Further `.myr` statements, or a net's property file, which replace the file's own checks. */
  readonly properties?: Source;
  /** Fetches what the file `from` imports. @defaultValue imports are refused */
  readonly read?: (path: string, from: string) => Source;
}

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

const MAX_IMPORT_DEPTH = 32;

function formatOf(source: Source, wanted?: string, isImport = false): Format | undefined {
  if (!/\S/.test(source.text)) throw new InputError("the file is empty", source.name);
  const formats = AREAS.flatMap((area) => area.formats ?? []);
  const names = ["myr", ...formats.map(({ name }) => name)];
  if (wanted !== undefined && !names.includes(wanted)) throw unknownName("format", wanted, names);
  const recognised = (isFallback: boolean): Format | undefined =>
    formats.find((one) => !!one.isFallback === isFallback && one.recognises(source.text));
  const format = wanted
    ? formats.find(({ name }) => name === wanted)
    : (recognised(false) ?? (isImport ? recognised(true) : undefined));
  if (source.flaw && !format?.readsBytes) throw source.flaw;
  const root = wanted || format ? undefined : rootElementName(source.text);
  if (root === undefined) return format;
  throw new InputError(
    `XML with the root <${root}> is no known format`,
    source.name,
    `known: ${names.join(", ")}`,
  );
}

/** The model with a name, or else `M`, or else the file's only one. */
function modelIn(context: Context, file: string, name?: string): [string, Behaviours] {
  const models = new Map<string, Behaviours>();
  for (const [key, entity] of context.entities) {
    if (entity.kind === "behaviours") models.set(key, entity.behaviours);
  }
  const chosen = name ?? (models.has("M") || context.models.length !== 1 ? "M" : context.models[0]);
  if (models.has(chosen)) return [chosen, models.get(chosen)!];
  if (name !== undefined) throw unknownName("model", name, models.keys(), file);
  if (models.size === 0) throw new InputError("the file has no model", file);
  throw new InputError(
    "the file has several models, so one must be named",
    file,
    `known: ${[...models.keys()].join(", ")}`,
  );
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

/** Reports a fault that has no line of its own at the `import`. */
function withinImport<Result>(path: string, span: Span, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof InputError) || error.diagnostic.line !== undefined) throw error;
    throw new InputError(`cannot import "${path}": ${error.message}`, span, error.diagnostic.hint);
  }
}

/** Reads a file and all that it imports, each once. */
export class Loader {
  private readonly loaded = new Map<string, Context>();
  private readonly open: string[] = [];

  constructor(
    private readonly options: OpenOptions,
    private readonly areas = AREAS,
  ) {}

  load(source: Source, format: Format | undefined, modelName = "M"): Context {
    const isMain = this.open.length === 0;
    const context = new Context({
      areas: this.areas,
      overrides: new Map(isMain ? Object.entries(this.options.constants ?? {}) : []),
      import: (path, name, span) => this.import(path, name, span),
      read: (path, span, parse) => withinImport(path, span, () => parse(this.read(path, span))),
    });
    this.open.push(source.name);
    if (format === undefined) elaborate(source, context);
    else {
      const model = format.read(source, modelName, this.options, (extension) =>
        this.beside(source, extension),
      );
      for (const event of model.events) context.addEvent(event);
      for (const proposition of model.props ?? []) context.props.add(proposition);
      context.defineModel(modelName, model);
    }
    this.open.pop();
    return context;
  }

  private beside({ name }: Source, extension: string): Source {
    const { read } = this.options;
    const path = name.replace(/^.*[/\\]/, "").replace(/(\.[^.]*)?(\.gz)?$/, extension);
    if (read === undefined) throw new InputError(`reading ${path} needs the \`read\` option`, name);
    return read(path, name);
  }

  private read(path: string, span: Span): Source {
    const { read } = this.options;
    if (read === undefined) throw new InputError("imports need the `read` option", span);
    return read(path, span.source.name);
  }

  private import(path: string, name: string, span: Span): Behaviours {
    const withinFile = <Result>(action: () => Result): Result => withinImport(path, span, action);
    const source = withinFile(() => this.read(path, span));
    if (this.open.includes(source.name)) {
      throw new InputError(
        `the imports form a cycle: ${[...this.open, source.name].join(" -> ")}`,
        span,
      );
    }
    if (this.open.length > MAX_IMPORT_DEPTH) {
      throw new InputError(`imports nest more than ${MAX_IMPORT_DEPTH} deep`, span);
    }
    const format = withinFile(() => formatOf(source, undefined, true));
    const context = getOrCreate(this.loaded, source.name, () => this.load(source, format, name));
    const wanted = context.entities.has(name) ? name : undefined;
    return renamed(withinFile(() => modelIn(context, source.name, wanted))[1], name);
  }
}

function renamed(behaviours: Behaviours, name: string): Behaviours {
  const [only, other] = atomsOf(behaviours);
  return other === undefined ? mapAtoms(behaviours, () => ({ ...only, name })) : behaviours;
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
    return write(AREAS, format, subject, name, new Meter(budget));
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
