import { Meter, range } from "@myriad/core";
import { formatWord } from "@myriad/data-words";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compose, PermutationGroup } from "../src/groups/permutation-group.js";
import { decide } from "../src/index.js";
import { refillingSet, threeValues } from "./models.js";

test("a group has exactly the products of its generators", () => {
  const permutations = fc.shuffledSubarray(range(5), { minLength: 5 });
  const closure = (generators) => {
    const elements = new Map([[`${range(5)}`, range(5)]]);
    for (const element of elements.values()) {
      for (const generator of generators)
        elements.set(`${compose(generator, element)}`, compose(generator, element));
    }
    return [...elements.keys()].sort();
  };
  fc.assert(
    fc.property(fc.array(permutations, { maxLength: 2 }), permutations, (generators, candidate) => {
      const group = new PermutationGroup(new Meter());
      for (const generator of generators) group.add(generator);
      expect(closure(group.strongGenerators())).toEqual(closure(generators));
      expect(!group.add(candidate)).toBe(closure(generators).includes(`${candidate}`));
    }),
  );
});

test("two sets that meet in every order of their registers need one symmetric group", () => {
  const { verdict, evidence } = decide({
    kind: "equivalent",
    left: refillingSet(12, false),
    right: refillingSet(12, true),
  });
  expect(verdict).toBe("holds");
  expect(evidence.classes.some(({ generators }) => generators.length > 0)).toBe(true);
});

test("local and global freshness agree exactly while nothing is forgotten", () => {
  const compare = (forgets) =>
    decide({
      kind: "equivalent",
      left: threeValues("LFresh", forgets),
      right: threeValues("GFresh", false),
    });
  expect(compare(false).verdict).toBe("holds");
  expect(formatWord(compare(true).evidence.word)).toBe("a(1) a(2) a(1)");
});
