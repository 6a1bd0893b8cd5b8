import { range } from "@myriad/core";
import { readDeq } from "../src/formats/index.js";

/** @param transitions Rows of from, tag, operation, register, to. The first state is initial. */
export function deqText(states, transitions) {
  const tag = (name, content) => `<${name}>${content}</${name}>\n`;
  const state = ([id, registers]) =>
    tag(
      "state",
      tag("id", id) + tag("available-registers", registers.map((r) => tag("register", r)).join("")),
    );
  const transition = (row) =>
    tag(
      "transition",
      ["from", "input", "op", "register", "to"].map((name, at) => tag(name, row[at])).join(""),
    );
  return tag(
    "dra",
    tag("states", Object.entries(states).map(state).join("")) +
      tag("initial-state", Object.keys(states)[0]) +
      tag("transitions", transitions.map(transition).join("")),
  );
}

const deq = (...parts) => readDeq({ name: "model.xml", text: deqText(...parts) });

/** Reads two globally fresh values, and then a third that is fresh as `last` says. */
export const threeValues = (last, forgets) =>
  deq({ q0: [], q1: [1], q2: forgets ? [2] : [1, 2], q3: [] }, [
    ["q0", "a", "GFresh", 1, "q1"],
    ["q1", "a", "GFresh", 2, "q2"],
    ["q2", "a", last, 1, "q3"],
  ]);

/**
 * A set that fills up to `size` values, and then holds at least `size - 2`. A new value goes to the
 * first free register, or with `backwards` to the last, so two such sets meet in every matching.
 */
export function refillingSet(size, backwards) {
  const all = range(size).map((at) => at + 1);
  const states = { fill0: [] };
  const transitions = [];
  for (const register of all) {
    const to = register === size ? "lacks" : `fill${register}`;
    states[to] = all.slice(0, register);
    transitions.push([`fill${register - 1}`, "in", "LFresh", register, to]);
  }
  const name = (holes) => `lacks${holes.toSorted((a, b) => a - b)}`;
  const pairs = all.flatMap((high) => all.slice(0, high - 1).map((low) => [low, high]));
  for (const holes of [[], ...all.map((hole) => [hole]), ...pairs]) {
    const held = (states[name(holes)] = all.filter((register) => !holes.includes(register)));
    const free = holes.at(backwards ? -1 : 0);
    const rest = holes.filter((hole) => hole !== free);
    if (free !== undefined) transitions.push([name(holes), "in", "LFresh", free, name(rest)]);
    for (const register of holes.length < 2 ? held : []) {
      transitions.push([name(holes), "out", "Read", register, name([...holes, register])]);
    }
  }
  return deq(states, transitions);
}

export const ralibText = (transitions) => `<?xml version="1.0"?>
<register-automaton>
  <alphabet>
    <inputs><symbol name="put"><param name="p" type="int"/></symbol><symbol name="get"/></inputs>
    <outputs><symbol name="ok"/><symbol name="got"><param name="v" type="int"/></symbol></outputs>
  </alphabet>
  <constants><constant name="seven" type="int">7</constant></constants>
  <globals><variable name="x" type="int">0</variable><variable name="y" type="int">1</variable></globals>
  <locations><location name="in" initial="true"/><location name="out"/><location name="other"/></locations>
  <transitions>
${transitions}
  </transitions>
</register-automaton>`;
