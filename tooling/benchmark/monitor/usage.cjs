// Preloaded into a measured process, to note its CPU seconds and peak megabytes.
process.on("exit", () => {
  const { userCPUTime, systemCPUTime, maxRSS } = process.resourceUsage();
  const line = `${(userCPUTime + systemCPUTime) / 1e6} ${maxRSS / 1024}\n`;
  module.require("node:fs").appendFileSync(process.env.MYRIAD_USAGE, line);
});
