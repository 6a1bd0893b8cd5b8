import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { compareNumerals, formatSeconds, LogReader, parseTime, textOf } from "../src/logs/index.js";
import { dataValue } from "../src/index.js";

const events = [
  { name: "open", parameters: ["file", "mode"] },
  { name: "close", parameters: ["file"] },
];

function read(content, { size = Infinity, onBadLine, ...options } = {}) {
  const bytes = Buffer.from(content);
  const records = [];
  const onRecord = (record) => records.push(record);
  const reader = new LogReader({ file: "log", events, ...options }, { onRecord, onBadLine });
  for (let at = 0; at < bytes.length; at += size) reader.push(bytes.subarray(at, at + size));
  reader.end();
  return records;
}

const plain = (records) => records.map(({ name, values }) => [name, ...values]);

test("any table reads back, however it is saved and cut into pieces", () => {
  const value = fc.string({ unit: fc.constantFrom(...'a7é😀 ,;\t|"\n{'), maxLength: 5 });
  const row = fc.oneof(
    fc.tuple(fc.constant("open"), value, value),
    fc.tuple(fc.constant("close"), value),
  );
  const ENCODINGS = [
    (text) => text,
    (text) => `\uFEFF${text}`,
    (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
    (text) => Buffer.from(text, "utf16le").swap16(),
  ];
  const style = fc.record({
    separator: fc.constantFrom(",", ";", "\t", "|"),
    end: fc.constantFrom("\n", "\r\n", "\r"),
    top: fc.constantFrom([], ["Export of Monday", ""]),
    header: fc.constantFrom(["event", "file", "mode"], ["Event", " FILE ", "Mode"]),
    encode: fc.constantFrom(...ENCODINGS),
    json: fc.boolean(),
    size: fc.integer({ min: 1, max: 40 }),
  });
  fc.assert(
    fc.property(
      fc.array(row),
      style,
      (rows, { separator, end, top, header, encode, json, size }) => {
        const quoted = (text) => (/^\w*$/.test(text) ? text : `"${text.replaceAll('"', '""')}"`);
        const lines = json
          ? rows.map(([event, file, mode]) => JSON.stringify({ mode, file, event }))
          : [
              ...top,
              header.join(separator),
              separator,
              ...rows.map((one) => one.map(quoted).join(separator)),
            ];
        expect(plain(read(encode(`${lines.join(end)}${end}${end}`), { size }))).toEqual(rows);
      },
    ),
    { numRuns: 500 },
  );
});

test("a table without a header keeps undeclared events and line numbers", () => {
  const records = read('tick\n\nboot;1\nopen;"a\nb";w\nclose;a;');
  expect(plain(records)).toEqual([["tick"], ["boot", "1"], ["open", "a\nb", "w"], ["close", "a"]]);
  expect(records.map(({ line }) => line)).toEqual([1, 3, 4, 6]);
});

test("a verbatim table keeps spaces and empty fields", () => {
  expect(plain(read("event,file\nclose, a,\n", { verbatim: true }))).toEqual([
    ["event", "file"],
    ["close", " a", ""],
  ]);
});

test("JSON numbers keep their spelling, and dots lead into objects", () => {
  const text = [
    '{"k":"open","a":{"b":9007199254740993},"mode":1.50,"note":"say \\": 1.0"}',
    '{"K":"open","a.b":7,"mode":true}',
  ].join("\n");
  expect(plain(read(text, { fields: { event: "k", file: "a.b" } }))).toEqual([
    ["open", "9007199254740993", "1.50"],
    ["open", "7", "true"],
  ]);
});

test("any JSON number keeps its spelling", () => {
  const number = fc.stringMatching(/^-?(0|[1-9]\d{0,22})(\.\d{1,18})?([eE][+-]?\d{1,3})?$/);
  fc.assert(
    fc.property(number, number, fc.constantFrom("", " "), (file, mode, gap) => {
      const text = `{"event":"open","t":"1:2.0","file"${gap}:${gap}${file},"m":[${gap}${mode}]}`;
      expect(plain(read(text, { fields: { mode: "m.0" } }))).toEqual([["open", file, mode]]);
    }),
    { numRuns: 500 },
  );
});

test("a legacy code page is read only if it is named", () => {
  const bytes = Buffer.from("close,a\nclose,café\n", "latin1");
  expect(() => read(bytes)).toThrow("not valid in the log's encoding");
  expect(read(bytes, { encoding: "windows-1252" })[1].values).toEqual(["café"]);
});

describe("bad input", () => {
  test.each([
    ["event,path\nclose,a", 2, "no column `file`"],
    ["type,file\nclose,a", 1, "no column `event`"],
    ["event,file,File,FILE,mode,mode\n", 1, "`mode` twice"],
    ["event,file\nclose,a,b", 2, "3 fields"],
    ['close,a\nclose,"b\nclose,c', 2, "never closed"],
    ['close,a\nclose,"b"c', 2, "after its closing quote"],
    ['{"event":"tick"}\n{"event":', 2, "not JSON"],
    ['[{"event":"close","file":"a"}]', 1, "a JSON list"],
    ['[\n  {\n    "event": "close"\n  }\n]', 1, "a JSON list"],
    ['{"event":null,"file":"a"}', 1, "`event` is empty"],
    ['{"event":"","file":"a"}', 1, "`event` is empty"],
    ['{"event":"close"}', 1, "`file` is missing"],
    ['{"event":"close","file":[1]}', 1, "a list or an object"],
    ["close,".padEnd(17 << 20, "a"), 1, "longer than the limit"],
  ])("case %# is refused with its line", (text, line, message) => {
    const diagnostic = expect.objectContaining({
      file: "log",
      line,
      message: expect.stringContaining(message),
    });
    expect(() => read(text)).toThrow(expect.objectContaining({ diagnostic }));
  });

  test("costs only its own line when bad lines are skipped", () => {
    const bad = [];
    const onBadLine = (error) => bad.push(error.diagnostic.line);
    const text = 'close,a\nclose,"b\nclose,c\nclose,"d"\nclose,"e\nclose,f';
    expect(read(text, { onBadLine }).map(({ values }) => values[0])).toEqual(["a", "c", "d", "f"]);
    expect(bad).toEqual([2, 5]);
  });

  test("a time is required only by a time bound", () => {
    const text = "time,event,file\n01/02/2026 10:00,close,a";
    expect(read(text)).toHaveLength(1);
    expect(() => read(text, { needsTimes: true })).toThrow("either way round");
    expect(() => read("close,a", { needsTimes: true })).toThrow("has no time");
  });
});

describe("times", () => {
  test.each([
    "2026-03-01T14:05:06.5Z",
    "2026-03-01 14:05:06,500",
    "2026-03-01T15:35:06.500000000+01:30",
    "2026/03/01 09:05:06.5 -0500",
    "20260301T140506.5Z",
    "01/Mar/2026:14:05:06.5 +0000",
    "Sun, 1 Mar 2026 14:05:06.5 GMT",
    "March 1, 2026 2:05:06.5 PM",
    "1.3.2026 14:05:06.5",
    "Sun Mar  1 14:05:06.5 2026",
    "Sun Mar  1 14:05:06.5 UTC 2026",
    "Sun Mar 1 15:05:06.5 +0100 2026",
    "2026-03-01 15:05:06.5 +0100 CET",
    "2026-03-01T15:05:06.5+01:00[Europe/Paris]",
    "Sun Mar 01 2026 15:05:06.5 GMT+0100 (Central European Standard Time)",
    "1772373906.5",
    "1.7723739065e9",
  ])("%s is read exactly", (text) => {
    expect(formatSeconds(parseTime(text))).toBe("1772373906.5");
  });

  test("agree with Date", () => {
    const dates = fc.date({ min: new Date("0001"), max: new Date("9999"), noInvalidDate: true });
    fc.assert(
      fc.property(dates, (date) => {
        expect(parseTime(date.toISOString())).toBe(parseTime(`${date.getTime()}`, "ms"));
      }),
    );
  });

  test.each([
    "2026-02-30",
    "2026-03-01T25:00",
    "2026-03-01 10:00 CET",
    "Sun Mar  1 14:05:06 CET 2026",
    "2026-03-01 10:00+01:75",
    "soon",
    "1e-30",
    "",
  ])("%j is no time", (text) => expect(parseTime(text)).toBeUndefined());
});

test("numerals compare and print exactly", () => {
  expect(compareNumerals("9007199254740993", "9007199254740992")).toBeGreaterThan(0);
  expect(compareNumerals("0.50", "1/2")).toBe(0);
  expect(compareNumerals("9", "ten")).toBeNaN();
  expect([-0.05, { exact: "2/3" }, 10n ** 20n].map((one) => textOf(dataValue(one)))).toEqual([
    "-0.05",
    "2/3",
    "100000000000000000000",
  ]);
});
