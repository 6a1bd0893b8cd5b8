import {
  autocompletion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { searchKeymap } from "@codemirror/search";
import {
  Compartment,
  EditorState,
  type Extension,
  type Text,
  Transaction,
} from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  EditorView,
  hoverTooltip,
  keymap,
  lineNumbers,
  type Tooltip,
} from "@codemirror/view";
import { type Fault, highlight, Outline, recogniseFormat } from "@myriad/checker/editing";
import { make } from "./dom.js";

/** Colours and completion read the whole text at each key, so a longer one goes without. */
const LONGEST_ASSISTED = 100_000;

function myrText(doc: Text): string {
  const text = doc.length > LONGEST_ASSISTED ? "" : doc.toString();
  return recogniseFormat({ name: "", text }) === "myr" ? text : "";
}

function colours({ doc }: EditorState): DecorationSet {
  return Decoration.set(
    highlight(myrText(doc)).map(({ start, end, role }) =>
      Decoration.mark({ class: `is-${role}` }).range(start, end),
    ),
  );
}

function complete(context: CompletionContext): CompletionResult | null {
  const word = context.matchBefore(/[A-Za-z_]\w*/);
  const text = myrText(context.state.doc);
  if (text === "" || (word === null && !context.explicit)) return null;
  const options = new Outline(text)
    .completionsAt(context.pos)
    .map(({ label, kind }) => ({ label, detail: kind }));
  return { from: word?.from ?? context.pos, options, validFor: /^\w*$/ };
}

function explain({ state }: EditorView, offset: number): Tooltip | null {
  const found = new Outline(myrText(state.doc)).hoverAt(offset);
  if (found === undefined) return null;
  const dom = make("div", "hint", make("pre", "", found.code), found.text);
  return { pos: found.start, end: found.end, create: () => ({ dom }) };
}

function goToDefinition(view: EditorView): boolean {
  const { doc, selection } = view.state;
  const found = new Outline(myrText(doc)).definitionAt(selection.main.head);
  if (found) view.dispatch({ selection: { anchor: found.start }, scrollIntoView: true });
  return found !== undefined;
}

export class Editor {
  private readonly view: EditorView;

  constructor(parent: HTMLElement, onChange: () => void) {
    const darkness = matchMedia("(prefers-color-scheme: dark)");
    const theme = new Compartment();
    const shade = (): Extension => EditorView.darkTheme.of(darkness.matches);
    // Tab is left unbound, so that it moves on to the next control. The page has Ctrl+Enter.
    const keys = [
      { key: "Mod-Enter", run: () => true },
      { key: "F12", run: goToDefinition },
      ...defaultKeymap,
      ...historyKeymap,
      ...searchKeymap,
      ...lintKeymap,
    ];
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      bracketMatching(),
      // Nothing is selected at first, so that Enter after a new name still ends the line.
      autocompletion({ override: [complete], icons: false, selectOnOpen: false }),
      hoverTooltip(explain),
      keymap.of(keys),
      theme.of(shade()),
      EditorState.languageData.of(() => [{ commentTokens: { line: "//" } }]),
      EditorView.lineWrapping,
      EditorView.decorations.compute(["doc"], colours),
      EditorView.contentAttributes.of({ "aria-label": "Model" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && onChange()),
    ];
    this.view = new EditorView({ parent, extensions });
    darkness.onchange = () => this.view.dispatch({ effects: theme.reconfigure(shade()) });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** As one step, which can be undone. */
  replace(text: string, { isFirst = false, keepsPlace = false } = {}): void {
    const { doc, selection } = this.view.state;
    const insert = this.view.state.toText(text);
    this.view.dispatch({
      changes: { from: 0, to: doc.length, insert },
      selection: { anchor: keepsPlace ? Math.min(selection.main.head, insert.length) : 0 },
      annotations: isFirst ? Transaction.addToHistory.of(false) : isolateHistory.of("full"),
      scrollIntoView: true,
    });
  }

  /** Underlines a fault, or none, and returns the words for it. */
  mark(fault: Fault | undefined): string {
    const { state } = this.view;
    const marks = (fault ? [fault] : []).map(
      ({ start: from, end: to, message }) => ({ from, to, message, severity: "error" }) as const,
    );
    this.view.dispatch(setDiagnostics(state, marks));
    if (fault === undefined) return "";
    const line = state.doc.lineAt(fault.start);
    return `Line ${line.number}, column ${fault.start - line.from + 1}: ${fault.message}`;
  }
}
