import { formatMyr } from "@myriad/checker/editing";
import { formatDiagnostic, InputError } from "@myriad/core";
import { reportStyle } from "@myriad/report";
import { byId, download, make } from "./dom.js";
import { gallery } from "./gallery.js";
import { keptDraft, linkedProject, linkTo } from "./link.js";
import { Workbench } from "./workbench.js";

const FIRST_EXAMPLE = "login.myr";

document.head.prepend(make("style", "", reportStyle()));

const bench = new Workbench();
const examples = gallery();
const notice = byId("notice");
const choice = byId<HTMLSelectElement>("examples");

/** Does what the user asked for, and shows what it has to say, or its complaint. */
async function act(action: () => string | void | Promise<string | void>): Promise<void> {
  notice.textContent = "";
  try {
    notice.textContent = (await action()) ?? "";
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    notice.textContent = formatDiagnostic(error.diagnostic);
  }
}

function showExample(index: number): void {
  choice.value = `${index}`;
  bench.load(examples[index].project, examples[index].log);
  bench.check();
}

async function openFiles(files: readonly File[]): Promise<void> {
  if (files.length === 0) return;
  await bench.open(files);
  choice.value = "";
  bench.check();
}

async function followLink(): Promise<void> {
  const project = await linkedProject();
  if (project === undefined) return;
  // From now on the draft counts, so that a reload keeps what is edited.
  history.replaceState(null, "", location.pathname + location.search);
  choice.value = "";
  bench.load(project);
  bench.check();
}

async function share(): Promise<string> {
  const link = await linkTo(bench.project);
  try {
    await navigator.clipboard.writeText(link);
    return "A link that carries the model is on the clipboard.";
  } catch {
    return link;
  }
}

function onPick(
  button: string,
  input: string,
  take: (files: File[]) => Promise<void> | void,
): void {
  const picker = byId<HTMLInputElement>(input);
  byId(button).onclick = () => picker.click();
  picker.onchange = () => {
    const files = [...picker.files!];
    picker.value = "";
    if (files.length > 0) void act(() => take(files));
  };
}

const BUTTONS: Record<string, Parameters<typeof act>[0]> = {
  check: () => bench.check(),
  cancel: () => bench.checks.cancel(),
  report: () => bench.checks.saveReport(),
  format: () => bench.editor.replace(formatMyr(bench.project.source), { keepsPlace: true }),
  save: () => download(bench.project.source.name.replace(/\.gz$/, ""), bench.editor.text),
  share,
};

for (const [id, action] of Object.entries(BUTTONS)) byId(id).onclick = () => act(action);
choice.append(...examples.map(({ title }, index) => new Option(title, `${index}`)));
choice.onchange = () => act(() => showExample(Number(choice.value)));
onPick("open", "picked-files", openFiles);
onPick("open-log", "picked-log", ([log]) => (bench.setLog(log), bench.check()));

addEventListener("keydown", ({ key, ctrlKey, metaKey, target, defaultPrevented }) => {
  if (key === "Enter" && (ctrlKey || metaKey || target === byId("claim"))) void act(BUTTONS.check);
  if (key === "Escape" && !defaultPrevented) bench.checks.cancel();
});

// Caught on the way down, since the editor would paste a file's bytes into the model.
for (const type of ["dragover", "drop"] as const) {
  const take = (event: DragEvent): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    event.stopPropagation();
    const files = [...event.dataTransfer.files];
    if (type === "drop") void act(() => openFiles(files));
  };
  addEventListener(type, take, { capture: true });
}

addEventListener("hashchange", () => act(followLink));

// The draft comes first even before a link, so that undoing brings it back.
const draft = keptDraft();
if (draft !== undefined) bench.load(draft);
else
  showExample(
    Math.max(
      0,
      examples.findIndex(({ project }) => project.source.name === FIRST_EXAMPLE),
    ),
  );
void act(followLink);
