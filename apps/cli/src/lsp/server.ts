import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { formatMyr, highlight, Outline } from "@myriad/checker/editing";
import { importPath } from "@myriad/checker/node";
import { InputError } from "@myriad/core";
import {
  CompletionItemKind,
  createConnection,
  type Hover,
  type Location,
  type SemanticTokens,
  SemanticTokensBuilder,
  SymbolKind,
  type TextDocumentIdentifier,
  TextDocuments,
  TextDocumentSyncKind,
  type TextEdit,
} from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { Diagnostics, rangeIn, sourceOf } from "./diagnostics.js";

const TOKEN_TYPES = ["comment", "string", "number", "keyword", "function", "type"];

const COMPLETION_KINDS = new Map<string, CompletionItemKind>([
  ["keyword", CompletionItemKind.Keyword],
  ["function", CompletionItemKind.Function],
  ["property", CompletionItemKind.Property],
  ["events", CompletionItemKind.Event],
  ["const", CompletionItemKind.Constant],
  ["location", CompletionItemKind.EnumMember],
]);

const outlineOf = (document: TextDocument): Outline => new Outline(document.getText());

function hover(document: TextDocument, offset: number): Hover | null {
  const found = outlineOf(document).hoverAt(offset);
  if (found === undefined) return null;
  // Names and comments are the user's text, and must not be read as Markdown.
  const fence = "`".repeat(
    Math.max(2, ...(found.code.match(/`+/g) ?? []).map((run) => run.length)) + 1,
  );
  const prose = found.text.replace(/[\\`*_[\]<>#|~&!]/g, "\\$&").replaceAll("\n", "\n\n");
  const value = `${fence}myr\n${found.code}\n${fence}\n${prose}`;
  return { range: rangeIn(document, found), contents: { kind: "markdown", value } };
}

/** From a use to the declaration, and from the name in an `import` on to its file. */
function definition(document: TextDocument, offset: number): Location | null {
  const found = outlineOf(document).definitionAt(offset);
  if (found === undefined) return null;
  const isThere = found.start <= offset && offset <= found.end;
  const file = isThere && found.path && importPath(found.path, sourceOf(document).name);
  return file && existsSync(file)
    ? { uri: pathToFileURL(file).href, range: rangeIn(document, { start: 0, end: 0 }) }
    : { uri: document.uri, range: rangeIn(document, found) };
}

function formatting(document: TextDocument): TextEdit[] {
  const { name, text } = sourceOf(document);
  try {
    const formatted = formatMyr({ name, text });
    const newText = text.includes("\r\n") ? formatted.replace(/\r?\n/g, "\r\n") : formatted;
    const range = rangeIn(document, { start: 0, end: text.length });
    return newText === text ? [] : [{ range, newText }];
  } catch (error) {
    // The fault is already among the diagnostics.
    if (error instanceof InputError) return [];
    throw error;
  }
}

function colours(document: TextDocument): SemanticTokens {
  const builder = new SemanticTokensBuilder();
  for (const { start, end, role } of highlight(document.getText())) {
    const { line, character } = document.positionAt(start);
    const type = TOKEN_TYPES.indexOf(role === "definition" ? "type" : role);
    builder.push(line, character, end - start, type, 0);
  }
  return builder.build();
}

/** Speaks the Language Server Protocol on standard input and output, until the editor ends it. */
export function serveEditor(version: string): void {
  const connection = createConnection(process.stdin, process.stdout);
  const documents = new TextDocuments(TextDocument);
  const diagnostics = new Diagnostics(connection, documents);
  const within = <Answer>(
    {
      textDocument,
      position,
    }: { textDocument: TextDocumentIdentifier; position?: Location["range"]["start"] },
    answer: (document: TextDocument, offset: number) => Answer,
  ): Answer | null => {
    const document = documents.get(textDocument.uri);
    return document ? answer(document, position ? document.offsetAt(position) : 0) : null;
  };

  connection.onInitialize(() => ({
    serverInfo: { name: "myriad", version },
    capabilities: {
      textDocumentSync: TextDocumentSyncKind.Incremental,
      hoverProvider: true,
      definitionProvider: true,
      completionProvider: { triggerCharacters: ["."] },
      documentFormattingProvider: true,
      documentSymbolProvider: true,
      semanticTokensProvider: {
        full: true,
        legend: { tokenTypes: TOKEN_TYPES, tokenModifiers: [] },
      },
    },
  }));
  connection.onHover((request) => within(request, hover));
  connection.onDefinition((request) => within(request, definition));
  connection.onDocumentFormatting((request) => within(request, formatting));
  connection.languages.semanticTokens.on((request) => within(request, colours) ?? { data: [] });
  connection.onCompletion((request) =>
    within(request, (document, offset) =>
      outlineOf(document)
        .completionsAt(offset)
        .map(({ label, kind }) => ({
          label,
          detail: kind,
          kind: COMPLETION_KINDS.get(kind) ?? CompletionItemKind.Variable,
        })),
    ),
  );
  connection.onDocumentSymbol((request) =>
    within(request, (document) =>
      outlineOf(document).definitions.map(({ name, kind, ...stretch }) => ({
        name: name.trim() || "``",
        containerName: kind,
        kind: kind === "events" ? SymbolKind.Event : SymbolKind.Object,
        location: { uri: document.uri, range: rangeIn(document, stretch) },
      })),
    ),
  );
  connection.onDidChangeWatchedFiles(() => diagnostics.refresh());
  documents.onDidChangeContent(({ document }) => diagnostics.refresh(document.uri));
  documents.onDidSave(({ document }) => diagnostics.refresh(document.uri));
  documents.onDidClose(({ document: { uri } }) => {
    void connection.sendDiagnostics({ uri, diagnostics: [] });
    diagnostics.refresh();
  });
  documents.listen(connection);
  connection.listen();
}
