// The property `access`, as one would check it by hand. It is the yardstick for the monitor.
import { readFileSync } from "node:fs";

const [users, files] = [new Set(), new Set()];
let event = 0;
for (const line of readFileSync(process.argv[2], "utf8").split("\n")) {
  const [name, first, second] = line.split(",");
  event++;
  if (name === "login") users.add(first);
  else if (name === "logout") users.delete(first);
  else if (name === "open") files.add(first);
  else if (name === "close") files.delete(first);
  else if (name === "access" && !(users.has(first) && files.has(second))) {
    console.log(JSON.stringify({ event }));
    process.exitCode = 1;
  }
}
