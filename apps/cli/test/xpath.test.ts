import { expect, test } from "vitest";
import { myriad } from "../../../tooling/testing/cli.js";
import { scratchFolder } from "../../../tooling/testing/scratch.js";

const FILES = {
  "s.dtd": "<!ELEMENT a (b*)> <!ELEMENT b EMPTY> <!ATTLIST b k CDATA '1'>",
  "d.xml": "<a><b/><b k='2'/></a>",
};

test.each([
  [["//b/b"], 0, "<b><b/></b>"],
  [["//b/b", "--dtd", "s.dtd"], 1, "fails   matches"],
  [["//b", "/a/b[@k]", "--dtd", "s.dtd", "--equivalent", "--certify"], 0, "2 hold"],
  [["//b", "/a/b"], 1, "selects /b."],
  [["//b[@k = '1']", "--dtd", "s.dtd", "--document", "d.xml"], 0, "selects /a/b[1]."],
  [["//b[last()]"], 2, "query:1:5: error: XPath with the function `last()`"],
  [["//b", "--equivalent"], 2, "needs two queries"],
  [["//b", "--dtd", "d.xml"], 2, "`dtd` is a document"],
  [["//b", "--document", "s.dtd"], 2, "error"],
  [["//b", "--dtd", "s.dtd", "--report", "s.dtd"], 2, "would be overwritten"],
])("xpath %j", (args, expected, text) => {
  const { status, stdout, stderr } = myriad(["xpath", ...args], scratchFolder(FILES));
  expect([status, stdout + stderr]).toEqual([expected, expect.stringContaining(text)]);
});
