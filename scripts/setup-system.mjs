// Installs the system's packages that the tests need, where apt can: Chromium, which brings SwiftShader, and Mesa.
// It never stops the tests. Those that lack a program fail, and say which.
import { spawnSync } from "node:child_process";
import { findChromium } from "./support/find-chromium.mjs";

const MESA = ["libegl1", "libegl-mesa0", "libgles2", "libgl1-mesa-dri"];

function isInstalled(name) {
  return /^Status: .* installed$/m.test(spawnSync("dpkg", ["--status", name], { encoding: "utf8" }).stdout);
}

function apt(...words) {
  const command = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq", ...words];
  if (process.getuid() !== 0) command.unshift("sudo");
  return spawnSync(command[0], command.slice(1), { stdio: ["inherit", 2, 2] }).status === 0;
}

const hasApt = process.platform === "linux" && !spawnSync("apt-get", ["--version"]).error;
const missing = hasApt ? [...MESA.filter((name) => !isInstalled(name)), ...(findChromium() ? [] : ["chromium"])] : [];
if (missing.length > 0) {
  console.error(`Installing with apt, for the tests: ${missing.join(", ")}`);
  apt("update");
  if (!apt("install", "--yes", "--no-install-recommends", ...missing))
    console.error("The installation failed, and so will the tests that need these packages.");
}
