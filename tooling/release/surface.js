import path from "node:path";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const isPrivate = (member) =>
  (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Private) !== 0;

function textOf(node) {
  const shown = ts.isClassDeclaration(node)
    ? ts.factory.updateClassDeclaration(
        node,
        node.modifiers,
        node.name,
        node.typeParameters,
        node.heritageClauses,
        node.members.filter((member) => !isPrivate(member)),
      )
    : node;
  const text = printer.printNode(ts.EmitHint.Unspecified, shown, node.getSourceFile());
  // Where a type is kept is no part of the promise.
  return text.replace(/^(export )?(declare )?/, "").replace(/import\("\.[^"]*"\)\./g, "");
}

/** Reads the declaration files of all entry points at once. */
export function openDeclarations(files) {
  return ts.createProgram(files, {
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2023,
    types: [],
  });
}

/**
 * What users of a package can rely on: under a heading for each export, its declaration, and likewise
 * for each of the package's own types that those mention.
 *
 * @returns {Map<string, string>}
 */
export function surfaceOf(program, folder, entries) {
  const checker = program.getTypeChecker();
  const resolved = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const isOwn = (node) => path.resolve(node.getSourceFile().fileName).startsWith(folder + path.sep);
  const isNamed = (node) => ts.isSourceFile(node.parent ?? node) || ts.isVariableDeclaration(node);
  const describe = ({ declarations = [] }) =>
    declarations.map((node) => (ts.isSourceFile(node) ? "namespace" : textOf(node))).join("\n");
  const surface = new Map();
  const reached = new Set();
  for (const { specifier, types } of entries) {
    const module = checker.getSymbolAtLocation(program.getSourceFile(types));
    for (const symbol of checker.getExportsOfModule(module)) {
      surface.set(`${specifier} ${symbol.name}`, describe(resolved(symbol)));
      reached.add(resolved(symbol));
    }
  }
  const exported = new Set(reached);
  const visit = (node) => {
    const found = ts.isIdentifier(node) ? checker.getSymbolAtLocation(node) : undefined;
    const symbol = found && resolved(found);
    if (symbol?.declarations?.some((one) => isOwn(one) && isNamed(one))) reached.add(symbol);
    ts.forEachChild(node, visit);
  };
  for (const symbol of reached) symbol.declarations?.filter(isOwn).forEach(visit);
  const mentioned = [...reached].filter((symbol) => !exported.has(symbol));
  for (const name of new Set(mentioned.map((symbol) => symbol.name))) {
    const namesakes = mentioned.filter((symbol) => symbol.name === name);
    surface.set(`(mentioned) ${name}`, namesakes.map(describe).sort().join("\n"));
  }
  return surface;
}

export function formatSurface(surface) {
  return [...surface.keys()]
    .sort()
    .map((heading) => `# ${heading}\n${surface.get(heading)}\n`)
    .join("\n");
}

/** The headings of a snapshot that are gone or have changed, and those that are new. */
export function compareSurface(snapshot, surface) {
  const sections = snapshot
    .split(/^# /m)
    .slice(1)
    .map((section) => section.trimEnd().split("\n"));
  const before = new Map(sections.map(([heading, ...lines]) => [heading, lines.join("\n")]));
  return {
    broken: [...before]
      .filter(([heading, text]) => surface.get(heading) !== text)
      .map(([heading]) => heading),
    added: [...surface.keys()].filter((heading) => !before.has(heading)),
  };
}
