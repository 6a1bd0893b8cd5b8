import { once } from "node:events";
import { createReadStream } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { pipeline } from "node:stream";
import { ISOLATION, siteFiles } from "./site.js";

const LOOPBACK = "127.0.0.1";

const TYPES: Record<string, string> = {
  ".html": "text/html; charset=utf-8",
  ".css": "text/css; charset=utf-8",
  ".js": "text/javascript; charset=utf-8",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

const HEADERS = {
  ...ISOLATION,
  // The page has its own policy. A worker takes its policy from its script's response.
  "Content-Security-Policy":
    "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'; style-src 'self' 'unsafe-inline'; img-src 'self' data:",
  "X-Content-Type-Options": "nosniff",
  "Cache-Control": "no-cache",
};

function respond(
  files: ReadonlyMap<string, string>,
  { method, url = "/" }: IncomingMessage,
  response: ServerResponse,
): void {
  const refuse = (status: number, text: string): void =>
    void response
      .writeHead(status, { "Content-Type": "text/plain", Allow: "GET, HEAD" })
      .end(`${text}\n`);
  if (method !== "GET" && method !== "HEAD")
    return refuse(405, "The playground only hands out files.");
  // A name is looked up, and never joined to a folder, so no other file can be asked for.
  const file = files.get(url.split("?")[0].slice(1) || "index.html");
  if (file === undefined) return refuse(404, "The playground has no such file.");
  response.writeHead(200, {
    ...HEADERS,
    "Content-Type": TYPES[path.extname(file)] ?? "text/plain",
  });
  if (method === "HEAD") response.end();
  else pipeline(createReadStream(file), response, () => {});
}

/** Serves the site to this machine alone, and returns its address. Port 0 is any free one. */
export async function serve(port: number): Promise<string> {
  const files = siteFiles();
  const server = createServer((request, response) => respond(files, request, response));
  await once(server.listen(port, LOOPBACK), "listening");
  const { address, port: taken } = server.address() as AddressInfo;
  return `http://${address}:${taken}/`;
}
