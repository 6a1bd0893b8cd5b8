// Random QTL, each text with its meaning by the definition. It shares no code with the packages.
import { drawn } from "./arbitraries.js";

const VALUES = ["1", "2", "3", "unseen"];

/** Whether an event is `name` with these terms. A term is a constant, or a variable's binder. */
const fits = (event, name, terms, valueOf) =>
  event.name === name &&
  terms.every((term, at) => {
    const wanted = typeof term === "string" ? term : valueOf(term);
    return wanted === undefined || wanted === event.values[at];
  });

const isSeen = (binder, value, log, now) =>
  log
    .slice(0, now + 1)
    .some((event) =>
      binder.atoms.some(([name, terms]) =>
        fits(event, name, terms, (one) => (one === binder ? value : undefined)),
      ),
    );

/** A formula is `[text, (log, now, values) => truth]`. */
function formula(pick, scope, depth) {
  const part = (inner = scope) => formula(pick, inner, depth - 1);
  const term = () => pick(...scope, ...scope, "1");
  const atom = (first = term()) => {
    const name = pick("a", "b", "c");
    const terms = name === "c" ? pick([first, term()], [term(), first]) : [first];
    for (const one of terms) one.atoms?.push([name, terms]);
    return [
      `${name}(${terms.map((one) => one.name ?? one)})`,
      (log, now, values) => fits(log[now], name, terms, (one) => values.get(one)),
    ];
  };
  const below = () => {
    const binder = pick(...scope);
    return [
      `${binder.name} < 3`,
      (log, now, values) => isSeen(binder, values.get(binder), log, now) && values.get(binder) < 3,
    ];
  };
  const junction = ([left, first], [right, second]) => {
    const symbol = pick("&", "|");
    const combine = symbol === "&" ? "every" : "some";
    return [`(${left}) ${symbol} (${right})`, (...at) => [first, second][combine]((f) => f(...at))];
  };
  const prefixed = ([text, truth]) => {
    const past = (log, now, values) => log.slice(0, now + 1).map((_, at) => truth(log, at, values));
    return pick(
      [`!(${text})`, (...at) => !truth(...at)],
      [`@(${text})`, (log, now, values) => now > 0 && truth(log, now - 1, values)],
      [`P(${text})`, (...at) => past(...at).includes(true)],
      [`H(${text})`, (...at) => !past(...at).includes(false)],
    );
  };
  const quantified = () => {
    const word = pick("forall", "exists", "forall", "exists", "Forall", "Exists");
    const binder = { name: "xyzuvw"[scope.length], atoms: [] };
    const [text, truth] = junction(prefixed(atom(binder)), part([...scope, binder]));
    const meaning = (log, now, values) =>
      VALUES.filter((value) => /^[FE]/.test(word) || isSeen(binder, value, log, now))[
        /all/.test(word) ? "every" : "some"
      ]((value) => truth(log, now, new Map(values).set(binder, value)));
    return [`${word} ${binder.name} . ${text}`, meaning];
  };
  if (depth === 0) return pick(atom, ...(scope.length > 0 ? [below] : []))();
  const both = () => junction(part(), part());
  return pick(quantified, quantified, both, both, () => prefixed(part()))();
}

/** Properties whose quantifiers often share a name. `failing` lists a log's violated events. */
export const qtlProperties = drawn((pick) => {
  const [text, truth] = formula(pick, [], 3);
  return {
    text: `pred a(p), b(p), c(p,q), t prop p : ${text}`,
    failing: (log) => log.flatMap((_, now) => (truth(log, now, new Map()) ? [] : [now + 1])),
  };
});
