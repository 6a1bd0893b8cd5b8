import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";

const EVENTS = 1_000_000;
const RELEASE = 10_000;

const EVENT_LINE = "data order\nevents deploy(service), answer(service, status)\n";
const OBJECTIVES = {
  "one objective":
    "G(deploy & X F deploy -> X(answer(_, 200) U[ratio 0.99, first, among answer] deploy))",
  "an objective for each of 50 services":
    "G forall s. deploy(s) & X F deploy(s) -> X(answer(s, 200) U[ratio 0.99, first, among answer(s, _)] deploy(s))",
  "a running ratio":
    "G(deploy -> ratioBefore((exists status. answer(_, status) & status < 500) among answer) >= 0.99)",
};

/** One answer in 199 is bad, and so are 150 in a row from one service in the first release. */
function log() {
  const lines = Array.from({ length: EVENTS }, (_, at) => {
    const service = `s${at % 50}`;
    if (at % RELEASE === 0) return `deploy,s${(at / RELEASE) % 50}`;
    const isBad = at % 199 === 0 || (at > 100 && at <= 250);
    return isBad && at <= 250 ? "answer,s0,503" : `answer,${service},${isBad ? 503 : 200}`;
  });
  return `${lines.join("\n")}\n`;
}

/** Each of so many events needs its share, and all but a thousandth of the way is spoken for. */
function quotas(count) {
  const names = Array.from({ length: count }, (_, at) => `e${at}`);
  const shares = names.map((name) => `${name} U[ratio 999/${1000 * count}, bias -1] end`);
  return `events ${names}, end\nltl f = G(end -> X G !end) & ${shares.join(" & ")}\ncheck c: satisfiable f on infinite words\n`;
}

export default function* frequency({ myriad }) {
  const folder = mkdtempSync(path.join(os.tmpdir(), "myriad-"));
  const written = (name, text) => {
    writeFileSync(path.join(folder, name), text);
    return path.join(folder, name);
  };
  try {
    const file = written("log.csv", log());
    for (const [name, formula] of Object.entries(OBJECTIVES)) {
      const command = myriad(
        "monitor",
        written("watch.myr", `${EVENT_LINE}watch w: ${formula}\n`),
        file,
      );
      yield { name, command, status: 1, limit: { wall: 3 } };
    }
    for (const count of [2, 4, 8])
      yield {
        name: `${count} quotas`,
        command: myriad("check", written("quotas.myr", quotas(count)), "--certify"),
      };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
