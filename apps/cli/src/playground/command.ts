import { readFileSync } from "node:fs";
import path from "node:path";
import { InputError, printable } from "@myriad/core";
import { writeWholeFile } from "@myriad/core/node";
import { print } from "../terminal.js";
import { serve } from "./server.js";
import { ISOLATION, siteFiles } from "./site.js";

const USUAL_PORT = 7331;

function exportSite(folder: string): void {
  for (const [name, file] of siteFiles())
    writeWholeFile(path.join(folder, name), readFileSync(file));
  const headers = Object.entries(ISOLATION).map(([name, value]) => `  ${name}: ${value}\n`);
  writeWholeFile(path.join(folder, "_headers"), `/*\n${headers.join("")}`);
  print(
    `The playground is in ${printable(folder)}. For Z3, serve it with the headers in _headers.\n`,
  );
}

async function listen(port: number | undefined): Promise<string> {
  try {
    return await serve(port ?? USUAL_PORT);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "EADDRINUSE" && code !== "EACCES") throw error;
    if (port === undefined) return serve(0);
    const cause = code === "EACCES" ? "needs more rights" : "is in use";
    throw new InputError(`port ${port} ${cause}`, undefined, "--port 0 takes any free one");
  }
}

export async function playground(options: { port?: number; export?: string }): Promise<void> {
  if (options.export !== undefined) exportSite(options.export);
  else print(`The playground is at ${await listen(options.port)} until you press Ctrl-C.\n`);
}
