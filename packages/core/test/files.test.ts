import { readdirSync, readFileSync, truncateSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { scratchFolder } from "../../../tooling/testing/scratch.js";
import { readSource, writeWholeFile } from "../src/node/index.js";

test("gzip is recognised by content", () => {
  const folder = scratchFolder({ whole: gzipSync("a\r\n"), cut: gzipSync("a").subarray(0, 12) });
  expect(readSource(path.join(folder, "whole")).text).toBe("a\n");
  expect(() => readSource(path.join(folder, "cut"))).toThrow("damaged");
});

test("a file past the limit is refused, also when it is compressed", () => {
  const megabyte = gzipSync(Buffer.alloc(2 ** 20));
  const folder = scratchFolder({ sparse: "", packed: Buffer.concat(Array(257).fill(megabyte)) });
  truncateSync(path.join(folder, "sparse"), 257 * 2 ** 20);
  expect(() => readSource(path.join(folder, "sparse"))).toThrow("256 MB");
  expect(() => readSource(path.join(folder, "packed"))).toThrow("256 MB");
});

test("writing creates the folder and leaves no draft", () => {
  const folder = scratchFolder({ plain: "" });
  writeWholeFile(path.join(folder, "new/file"), "text");
  expect(readFileSync(path.join(folder, "new/file"), "utf8")).toBe("text");
  expect(() => writeWholeFile(path.join(folder, "plain/file"), "")).toThrow("not a folder");
  expect(readdirSync(folder, { recursive: true }).sort()).toEqual([
    "new",
    path.join("new", "file"),
    "plain",
  ]);
});
