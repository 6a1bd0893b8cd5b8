// Writes the API reference of all libraries to docs/api.
import path from "node:path";
import { Application, Converter } from "typedoc";
import { root } from "../scripts/setup.js";
import { entryPoints, libraries } from "./packages.js";

const entries = libraries().flatMap(entryPoints);
const application = await Application.bootstrap({
  name: "Myriad",
  entryPoints: entries.map(({ source }) => source.replaceAll(path.sep, "/")),
  tsconfig: path.join(root, "tsconfig.json"),
  readme: "none",
  disableSources: true,
  excludeExternals: true,
  externalPattern: ["**/node_modules/**"],
  skipErrorChecking: true,
  validation: { notExported: false },
  logLevel: "Warn",
});

// A module is called what users import, not where its source is.
application.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
  if (!reflection.parent?.isProject()) return;
  const file = context.getSymbolFromReflection(reflection).declarations[0].fileName;
  reflection.name = entries.find(({ source }) => source === path.resolve(file)).specifier;
});

const project = await application.convert();
if (project?.children.length !== entries.length) throw new Error("TypeDoc left out an entry point");
await application.generateDocs(project, path.join(root, "docs/api"));
if (application.logger.hasErrors()) process.exitCode = 1;
else console.log("The API reference is in docs/api/index.html.");
