import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";

function noticeOf(folder) {
  const read = (name) => readFileSync(path.join(folder, name), "utf8").trim();
  const { name, version, license } = JSON.parse(read("package.json"));
  const texts = readdirSync(folder)
    .filter((file) => /^licen[cs]e/i.test(file))
    .map(read);
  return [`== ${name} ${version} (${license}) ==`, ...texts].join("\n\n");
}

/** An esbuild plugin. Other people's code may only be passed on with its licence. */
export const licences = (file) => ({
  name: "licences",
  setup(build) {
    build.onEnd(({ metafile, outputFiles }) => {
      if (metafile === undefined) return;
      const folders = Object.keys(metafile.inputs).flatMap(
        (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [],
      );
      const text = `${[...new Set(folders)].sort().map(noticeOf).join("\n\n")}\n`;
      const contents = Buffer.from(text);
      outputFiles.push({ path: path.resolve(build.initialOptions.outdir, file), contents, text });
    });
  },
});
