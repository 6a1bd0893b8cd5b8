import type { OpenOptions } from "@myriad/checker";
import { InputError, type Source } from "@myriad/core";
import { rootElementName } from "@myriad/core/xml";
import type { Project } from "../project.js";

const baseName = (path: string): string => path.replace(/^.*[/\\]/, "");

/** A browser does not say in which folder a file was, so imports go by the last part of a path. */
export function optionsOf({ claim, attachments }: Project): OpenOptions {
  const read = (path: string): Source => {
    const found = attachments.find(({ name }) => baseName(name) === baseName(path));
    if (found !== undefined) return found;
    throw new InputError("no such file is open", path, "drop it on this page");
  };
  const properties = attachments.find(({ text }) => rootElementName(text) === "property-set");
  return { read, properties, claims: claim.trim() === "" ? [] : [claim] };
}
