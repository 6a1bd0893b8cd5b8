import { spawnSync } from "node:child_process";

// The shell's `times` reports the CPU time of the whole child process, all its threads included.
const WITH_TIMES = '"$@"; status=$?; times >&3; exit $status';

function runOnce([program, ...rest], { cwd, timeoutSeconds }) {
  const limit = timeoutSeconds === undefined ? [] : ["timeout", "-s", "KILL", `${timeoutSeconds}`];
  const started = performance.now();
  const child = spawnSync("bash", ["-c", WITH_TIMES, "bash", ...limit, program, ...rest], {
    cwd,
    encoding: "utf8",
    maxBuffer: 1 << 30,
    stdio: ["ignore", "pipe", "pipe", "pipe"],
  });
  const wall = (performance.now() - started) / 1000;
  const [, , user, system] = [...child.output[3].matchAll(/(\d+)m(\d+)[.,](\d+)s/g)].map(
    ([, minutes, seconds, fraction]) => 60 * Number(minutes) + Number(`${seconds}.${fraction}`),
  );
  return { wall, cpu: user + system, status: child.status, stdout: child.stdout };
}

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** Median wall and CPU seconds of a whole process after one warm-up, with each run's exit status. */
export function measure(command, { runs, ...options }) {
  const counted = Array.from({ length: runs + 1 }, () => runOnce(command, options)).slice(1);
  return {
    wall: median(counted.map((run) => run.wall)),
    cpu: median(counted.map((run) => run.cpu)),
    statuses: counted.map((run) => run.status),
    stdout: counted[0].stdout,
  };
}
