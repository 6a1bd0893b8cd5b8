import { InputError, type Source } from "@myriad/core";
import { bytesOf } from "../bytes.js";
import type { Project } from "../project.js";
import { MOST_MEGABYTES } from "./files.js";

// A browser sends nothing after the # to the server.
const PREFIX = "#model=";

/** Browsers refuse addresses from 2 MB on. */
const LONGEST_LINK = 1_000_000;

const DRAFT = "myriad-draft";

const isSource = (source: Source): boolean =>
  typeof source.name === "string" && typeof source.text === "string";

function parseProject(json: string): Project {
  const { source, claim, attachments } = JSON.parse(json) as Project;
  if (typeof claim !== "string" || ![source, ...attachments].every(isSource)) throw new TypeError();
  const plain = ({ name, text }: Source): Source => ({ name, text });
  return { source: plain(source), claim, attachments: attachments.map(plain) };
}

/** @throws InputError */
export async function linkTo(project: Project): Promise<string> {
  const packed = new Blob([JSON.stringify(project)])
    .stream()
    .pipeThrough(new CompressionStream("gzip"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  if (bytes.length > 0.75 * LONGEST_LINK)
    throw new InputError("this model is too large for a link", undefined, "save it as a file");
  const code = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return (
    location.href.split("#")[0] +
    PREFIX +
    code.replace(/[+/=]/g, (sign) => ({ "+": "-", "/": "_" })[sign] ?? "")
  );
}

/** The project in the page's address, if there is one. @throws InputError */
export async function linkedProject(): Promise<Project | undefined> {
  if (!location.hash.startsWith(PREFIX)) return undefined;
  try {
    const code = location.hash.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const bytes = Uint8Array.from(atob(code), (character) => character.charCodeAt(0));
    const json = await bytesOf(new File([bytes], "the link"), MOST_MEGABYTES);
    return parseProject(new TextDecoder().decode(json));
  } catch {
    throw new InputError("this link is damaged or too large", undefined, "was it cut short?");
  }
}

/** Returns whether the browser had room for it. */
export function keepDraft(project: Project): boolean {
  try {
    localStorage.setItem(DRAFT, JSON.stringify(project));
    return true;
  } catch {
    return false;
  }
}

export function keptDraft(): Project | undefined {
  try {
    return parseProject(localStorage.getItem(DRAFT) ?? "");
  } catch {
    return undefined;
  }
}
