// Slips that `--plant` puts into the source, one at a time. Several are in the step semantics or in a
// translation, which the certificate checker shares with the procedures and so cannot doubt.
const fault = (name, family, file, right, wrong) => ({ name, family, file, right, wrong });

export const FAULTS = [
  fault(
    "`<` on registers means `<=`",
    "register-words",
    "register-automata/src/model/semantics.ts",
    "compareValues(left, right) < 0",
    "compareValues(left, right) <= 0",
  ),
  fault(
    "`EG` ends with one successor",
    "ctl",
    "temporal/src/ctl/labelling.ts",
    '(kind === "always" ? length : 1)',
    '(kind === "always" ? Math.min(length, 1) : 1)',
  ),
  fault(
    "The tableau drops steps that ask less",
    "data-ltl",
    "temporal/src/model/tableau.ts",
    "within(one.later, other.later) && within(one.yes",
    "within(one.yes",
  ),
  fault(
    "A rule that takes from a place is thought never to fill another",
    "counters",
    "counter-systems/src/analysis/signs.ts",
    "if (delta[at + 1] < 0 || depth[place] >= 0) continue;",
    "if (delta[at + 1] < 0) break; if (depth[place] >= 0) continue;",
  ),
  fault(
    "The writer of nets gives the left side back twice",
    "counters",
    "checker/src/areas/counters/myr.ts",
    "[...entriesOf(needs), ...entriesOf(delta)].filter",
    "[...entriesOf(needs), ...entriesOf(needs), ...entriesOf(delta)].filter",
  ),
  fault(
    "A buffer holds one message too many",
    "channels",
    "counter-systems/src/channels/model/semantics.ts",
    "next[channel].length >= (this.bounds.buffers",
    "next[channel].length > (this.bounds.buffers",
  ),
  fault(
    "A change of process starts no context",
    "behaviour-logics",
    "underapproximation/src/model/bounds.ts",
    "count > 0 && process === bound &&",
    "count > 0 &&",
  ),
  fault(
    "Equivalence is checked in one direction",
    "plain-seams",
    "checker/src/areas/common/refutation.ts",
    "or([lacking, and([question.other, not(subject)])])",
    "lacking",
  ),
  fault(
    "Breakpoints ignore where a run came from",
    "symbolic",
    "tree-automata/src/graphs/safra.ts",
    "edge.priority === 0 && steady.includes(state)",
    "edge.priority === 0",
  ),
  fault(
    "Tree antichains keep the larger set",
    "timbuk",
    "tree-automata/src/ranked/inclusion.ts",
    "if (sets.includes(set, rivals[at].set)) return true;",
    "if (sets.includes(rivals[at].set, set)) return true;",
  ),
  fault(
    "A ratio of the past is off by one",
    "frequency",
    "arithmetic/src/model/tallies.ts",
    "isPositive ? -least : least - 1n",
    "isPositive ? -least - 1n : least - 2n",
  ),
  fault(
    "Counter automata are written without their endings",
    "counter-words",
    "checker/src/areas/counters/myr.ts",
    'const clause = truth ? "" :',
    'const clause = truth !== null ? "" :',
  ),
];
