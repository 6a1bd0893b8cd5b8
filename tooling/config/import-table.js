/** What each package may import. A name with a slash allows that subpath alone. */
const table = {
  "packages/core": [],
  "packages/data-words": ["core"],
  "packages/logics": ["core", "data-words"],
  "packages/register-automata": ["core", "data-words"],
  "packages/solvers": ["core"],
  "packages/counter-systems": ["core", "solvers"],
  "packages/tree-automata": ["core", "data-words", "logics", "solvers"],
  "packages/temporal": ["core", "data-words", "logics", "register-automata/model", "solvers/sat"],
  "packages/underapproximation": [
    "core",
    "data-words",
    "logics",
    "register-automata/model",
    "counter-systems",
    "tree-automata/nested",
  ],
  "packages/alternating-automata": [
    "core",
    "data-words",
    "logics",
    "register-automata/model",
    "register-automata/formats",
    "solvers/sat",
    "counter-systems",
    "temporal/model",
  ],
  "packages/data-automata": [
    "core",
    "data-words",
    "logics/mso",
    "register-automata/model",
    "register-automata/formats",
    "solvers",
    "counter-systems",
  ],
  "packages/arithmetic": [
    "core",
    "data-words",
    "logics",
    "register-automata/model",
    "solvers",
    "counter-systems",
    "temporal",
  ],
  "packages/monitor": ["core", "data-words", "logics", "register-automata/model"],
  "packages/certify": [
    "core",
    "data-words",
    "register-automata/model",
    "counter-systems/model",
    "counter-systems/channels/model",
    "tree-automata/model",
    "tree-automata/nested/model",
    "temporal/model",
    "underapproximation/model",
    "underapproximation/data-stacks/model",
    "underapproximation/data-channels/model",
    "underapproximation/messages/model",
    "arithmetic/model",
    "arithmetic/semilinear/model",
    "alternating-automata/model",
    "alternating-automata/trees/model",
    "data-automata/model",
    "arithmetic/accumulators/model",
    "logics/mso",
    "logics/pdl",
  ],
  "packages/checker": [
    "core",
    "data-words",
    "logics",
    "register-automata",
    "counter-systems",
    "tree-automata",
    "temporal",
    "underapproximation",
    "arithmetic",
    "alternating-automata",
    "data-automata",
    "monitor",
    "certify",
  ],
  "packages/report": ["core", "checker"],
  "apps/cli": ["core", "data-words", "monitor", "checker", "report"],
  "apps/playground": ["core", "data-words", "monitor", "checker", "report"],
};

function restrict(folder, allowed, { node }) {
  const others = `^@myriad/(?!(${allowed.join("|") || "$"})(/|$))`;
  const patterns = [
    { regex: others, message: `${folder} may import only: ${allowed.join(", ") || "itself"}.` },
    { regex: "^\\.\\./.*/(src|dist)/", message: "Import another package by its name." },
  ];
  if (!node) {
    const message = "Library code also runs in browsers. Node's modules belong in src/node.";
    patterns.push({ regex: "^node:|^@myriad/.*/node$", message });
  }
  const selector = `ImportExpression[source.value=/${others.replaceAll("/", "\\x2F")}/]`;
  return {
    "no-restricted-imports": ["error", { patterns }],
    "no-restricted-syntax": ["error", { selector, message: patterns[0].message }],
  };
}

/** ESLint blocks that enforce the table. A package without a row may import no other. */
export const importRules = [
  { files: ["{packages,apps}/*/src/**"], rules: restrict("An unlisted package", [], {}) },
  ...Object.entries(table).flatMap(([folder, allowed]) => [
    {
      files: [`${folder}/src/**`],
      rules: restrict(folder, allowed, { node: folder === "apps/cli" }),
    },
    { files: [`${folder}/src/node/**`], rules: restrict(folder, allowed, { node: true }) },
  ]),
  {
    files: ["packages/*/src/**/model/**"],
    rules: {
      "no-restricted-imports": [
        "error",
        {
          patterns: [
            {
              regex:
                "^(?!\\./|\\.\\./\\.\\./model/|@myriad/(core|data-words|logics(/mso|/pdl|/trees|/xml|/nested)?|(register-automata|temporal|tree-automata/nested|counter-systems(/channels)?)/model)$)",
              message: "The evidence checker trusts the model, so it may not use a procedure.",
            },
          ],
        },
      ],
    },
  },
];
