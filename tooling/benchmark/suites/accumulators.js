import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";

/** The sum of the N largest values, by insertion. */
const REGISTERS = `data rationals
events v(x)
const N = 1
reducer R {
  var for i in 1..N { top{i} = 0 }, carry = 0, spare = 0, sum = 0;
  on v(x) {
    carry := x;
    for i in 1..N { if carry > top{i} { spare := top{i}; top{i} := carry; carry := spare; } }
    sum += x - carry;
  }
  output sum;
}
check c: R is commutative`;

/** The sum of the last N values, from a window and from a running total. */
const ACCUMULATORS = `data rationals
events v(x)
const N = 1
automaton Window {
  accumulators for i in 0..N { w{i} }, sum
  initial p
  p -> p on v(x) do w0 := x, for i in 1..N { w{i} := w{i-1} }, sum := x + sum - w{N-1}
  output p: sum
}
automaton Totals {
  accumulators for i in 0..N { t{i} }
  initial p
  p -> p on v(x) do t0 += x, for i in 1..N { t{i} := t{i-1} }
  output p: t0 - t{N}
}
check c: Window equivalent Totals`;

export default function* accumulators({ myriad }) {
  const folder = mkdtempSync(path.join(os.tmpdir(), "myriad-"));
  const file = path.join(folder, "model.myr");
  try {
    for (const [family, text, sizes] of [
      ["registers", REGISTERS, [1, 2, 3, 4, 5]],
      ["accumulators", ACCUMULATORS, [8, 32, 128, 256]],
    ]) {
      writeFileSync(file, text);
      for (const size of sizes)
        yield { name: `${family} ${size}`, command: myriad("check", file, "--set", `N=${size}`) };
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}
