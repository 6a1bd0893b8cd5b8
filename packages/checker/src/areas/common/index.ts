import type { Area } from "../../area.js";
import { checkStatement, configurations, count, showStatement } from "./checks.js";
import { constStatement, dataStatement, eventsStatement, importStatement } from "./declarations.js";
import { automatonStatement, letStatement } from "./definitions.js";
import { propsStatement } from "./propositions.js";
import { treeStatement, wordStatement } from "./words.js";

/** The frame of the language, which belongs to no one kind of model. */
export const common: Area = {
  statements: {
    events: eventsStatement,
    props: propsStatement,
    data: dataStatement,
    const: constStatement,
    import: importStatement,
    automaton: automatonStatement,
    word: wordStatement,
    tree: treeStatement,
    let: letStatement,
    check: checkStatement,
    show: showStatement,
  },
  functions: { configurations, count },
};
