import {
  atomsOf,
  getOrCreate,
  InputError,
  mapAtoms,
  type Source,
  type Span,
  unknownName,
} from "@myriad/core";
import { rootElementName } from "@myriad/core/xml";
import type { Format, ReadOptions } from "./area.js";
import { AREAS } from "./areas/index.js";
import { Context } from "./elaboration/context.js";
import { elaborate } from "./elaboration/file.js";
import type { Behaviours } from "./problem.js";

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

const MAX_IMPORT_DEPTH = 32;

export function formatOf(source: Source, wanted?: string, isImport = false): Format | undefined {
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
export function modelIn(context: Context, file: string, name?: string): [string, Behaviours] {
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

export function renamed(behaviours: Behaviours, name: string): Behaviours {
  const [only, other] = atomsOf(behaviours);
  return other === undefined ? mapAtoms(behaviours, () => ({ ...only, name })) : behaviours;
}
