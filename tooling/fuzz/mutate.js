const TOKEN = /<\/?[a-zA-Z][\w-]*(?:\s+[\w:-]+="[^"]*")*\s*\/?>|\w+|<->|->|[-+:=!<>]=|\s+|[^]/g;
const LINE = /.*\n|.+/g;
const FINE_TOKEN = /\w+|\s+|[^]/g;

const NUMBERS = [
  ...["0", "1", "-1", "00", "2", "31", "32", "33", "255", "1000", "65536", "1000000", "0.5", "1/0"],
  ...["2147483648", "4294967296", "9007199254740991", "9007199254740993", "1e999", "1e999999999"],
  ...[30, 400, 9000, 200_000].map((digits) => "9".repeat(digits)),
];
const NAMES = [
  ...["__proto__", "constructor", "toString", "length", "_", "M", "true", "NaN", "é", "``"],
  "n".repeat(50_000),
];
const MARKS = [..."\0\r\t\n\\\"'`#&<>(){}[],;:.|!-*^\uFEFF\u2028\u{1F600}", "/*", "//", "<!--"];
const JSON_VALUES = [null, true, -1, 0, 0.5, 2 ** 31, 1e15, 1e300, "", "x", "-1", [], [[]], {}];
const PUMPS = [30, 150, 3000, 20_000, 20_000];
const LONGEST_PUMPED = 200_000;

/** A repeatable source of choices (Mulberry32), started from a text. */
export function chooser(label) {
  let state = 0;
  for (const character of label) state = Math.imul(state ^ character.codePointAt(0), 0x01000193);
  const below = (bound) => {
    state = (state + 0x6d2b79f5) | 0;
    let mixed = Math.imul(state ^ (state >>> 15), state | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return Math.floor((((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32) * bound);
  };
  return { below, pick: (items) => items[below(items.length)] };
}

const isNumber = (token) => /^\d+$/.test(token);
const isWord = (token) => /^[A-Za-z_]\w*$/.test(token);
const isOpener = (token) => /^([([{]|<\w.*(?<!\/)>)$/s.test(token);
const isCloser = (token) => /^([)\]}]|<\/.*)$/s.test(token);
const kindOf = (token) => [isNumber, isWord, (one) => /^\s/.test(one)].findIndex((is) => is(token));

/** Edits the text in `pieces`, which are its tokens or its lines. */
const editing = (pattern, edit) => (text, choose, donor) => {
  const pieces = text.match(pattern) ?? [""];
  const where = (test = () => true) =>
    choose.pick([...pieces.keys()].filter((at) => test(pieces[at]))) ?? 0;
  const spare = donor.match(pattern) ?? [""];
  edit(pieces, { ...choose, where, spare });
  return pieces.join("");
};

function closerOf(tokens, opener) {
  let [at, depth] = [opener, 0];
  do depth += Number(isOpener(tokens[at])) - Number(isCloser(tokens[at]));
  while (depth > 0 && ++at < tokens.length - 1);
  return Math.min(at, tokens.length - 1);
}

const SLIPS = [
  ...[FINE_TOKEN, TOKEN, LINE].flatMap((pattern) =>
    [
      (all, { where, below }) => all.splice(where(), 1 + below(2)),
      (all, { where, pick }) => all.splice(where(), 0, pick(all)),
      (all, { where, below, spare }) =>
        all.splice(where(), below(2), ...spare.slice(below(spare.length)).slice(0, 1 + below(4))),
    ].map((edit) => editing(pattern, edit)),
  ),
  ...[
    (all, { where, pick }) => (all[where(isNumber)] = pick(NUMBERS)),
    (all, { where, pick }) => (all[where(isNumber)] = pick(NUMBERS)),
    (all, { where, pick }) => (all[where(isWord)] = pick([...NAMES, ...NUMBERS])),
    (all, { where, pick, below }) => all.splice(where(), below(2), pick(MARKS)),
    (all, { where }) => all.splice(where()),
    (all, { where, pick }) => {
      const [old, name] = [all[where(isWord)], pick(NAMES)];
      all.forEach((token, at) => token === old && (all[at] = name));
    },
    // A token of the same kind mostly keeps the syntax, and so reaches what comes after the parser.
    ...[0, 0, 0, 1].map((foreign) => (all, { where, pick, spare }) => {
      const at = where((token) => /\S/.test(token));
      all[at] =
        pick((foreign ? spare : all).filter((one) => kindOf(one) === kindOf(all[at]))) ?? "";
    }),
  ].map((edit) => editing(FINE_TOKEN, edit)),
];

/** Each chooses a part of a text, and says what the text is with so many copies of that part. */
const GROWTHS = [
  // A chain or a long list. In every other one, the copies of one name are numbered.
  ...[TOKEN, TOKEN, LINE].map((pattern) => (text, { below, pick }) => {
    const all = text.match(pattern) ?? [""];
    const at = below(all.length);
    const part = all.slice(at, at + 1 + below(pattern === TOKEN ? 6 : 2)).join("");
    const name = below(2) === 0 ? pick(part.match(/\w+/g) ?? []) : undefined;
    const copy = (_, count) =>
      part.replace(/\w+/g, (word) => (word === name ? word + count : word));
    return (length) => [...all.slice(0, at), ...Array.from({ length }, copy), ...all.slice(at)];
  }),
  // A bracket or an element inside itself, with what leads up to it.
  (text, { pick }) => {
    const all = text.match(TOKEN) ?? [""];
    const opener = pick([...all.keys()].filter((at) => isOpener(all[at]))) ?? 0;
    const [from, closer] = [Math.max(0, opener - pick([0, 0, 1, 2, 4])), closerOf(all, opener)];
    const lead = all.slice(from, opener + 1).join("");
    return (times) => [
      ...all.slice(0, from),
      lead.repeat(times),
      ...all.slice(from, closer),
      all[closer].repeat(times),
      ...all.slice(closer),
    ];
  },
];

/** A text with one part copied twice, and with it copied very often. If one is valid, both may be. */
export function grow(text, choose) {
  const growth = choose.pick(GROWTHS)(text.replace(/^\s*\/\/.*\n/gm, ""), choose);
  const [none, two] = [0, 2].map((times) => growth(times).join(""));
  const most = Math.ceil((2 * LONGEST_PUMPED) / (two.length - none.length + 1));
  const times = Math.min(choose.pick(PUMPS), most);
  return { slightly: Buffer.from(two), greatly: () => Buffer.from(growth(times).join("")) };
}

/** Changes one value of a JSON text, which stays JSON. */
function changeJson(text, { pick, below }) {
  const root = [JSON.parse(text)];
  const places = [];
  for (const holders = [root]; holders.length > 0;) {
    const holder = holders.pop();
    for (const [key, value] of Object.entries(holder)) {
      places.push([holder, key]);
      if (typeof value === "object" && value !== null) holders.push(value);
    }
  }
  const [[holder, key], [other, otherKey]] = [pick(places), pick(places)];
  const copy = JSON.parse(JSON.stringify(other[otherKey]));
  holder[key] = [copy, pick(JSON_VALUES), pick(JSON_VALUES), pick(NUMBERS), undefined][below(5)];
  return JSON.stringify(root[0] ?? null);
}

function damageBytes(text, { below, pick }) {
  const bytes = Buffer.from(text, pick(["utf8", "utf16le", "latin1"]));
  for (let count = below(3); count > 0; count--) bytes[below(bytes.length)] = below(256);
  return bytes.subarray(0, bytes.length - below(2));
}

/**
 * The bytes of a text after a few random edits.
 *
 * @param donor Another text of the same format, to take pieces from.
 */
export function mutate(text, choose, { donor, isJson }) {
  if (isJson && choose.below(4) > 0) return Buffer.from(changeJson(text, choose));
  for (let count = choose.pick([1, 1, 1, 2, 4]); count > 0; count--)
    text = choose.pick(SLIPS)(text, choose, donor);
  return choose.below(25) === 0 ? damageBytes(text, choose) : Buffer.from(text);
}
