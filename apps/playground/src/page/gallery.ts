import type { Source } from "@myriad/core";
import type { Project } from "../project.js";
import { isCompanion, isLog, mainOf, mentions } from "./files.js";

/** The build fills in all of the folder `examples`, as JSON. */
declare const EXAMPLE_FILES: string;

export interface Example {
  readonly title: string;
  readonly project: Project;
  readonly log?: File;
}

const LONGEST_TITLE = 90;

function titleOf({ name, text }: Source): string {
  const comment = /^(?:(?:\/\/|#).*\n)+/.exec(text)?.[0].replace(/^(\/\/|#) */gm, "");
  const sentence = comment?.replaceAll("\n", " ").split(/(?<=[.?]) /)[0];
  const title = sentence ? `${name}: ${sentence}` : name;
  return title.length > LONGEST_TITLE ? `${title.slice(0, LONGEST_TITLE - 1)}…` : title;
}

/** Files whose names differ only in their endings make one example, with all that it imports. */
export function gallery(): Example[] {
  const files = JSON.parse(EXAMPLE_FILES) as readonly Source[];
  return files.flatMap((source) => {
    const group = files.filter((other) => isCompanion(source, other));
    if (mainOf(group) !== source) return [];
    const related = new Set(group);
    for (const one of related)
      for (const other of files) if (mentions(one, other)) related.add(other);
    // A log that the example imports is a word, and not for the monitor.
    const log = group.find((one) => isLog(one.name) && !mentions(source, one));
    related.delete(source);
    if (log) related.delete(log);
    const project = { source, claim: "", attachments: [...related] };
    return { title: titleOf(source), project, log: log && new File([log.text], log.name) };
  });
}
