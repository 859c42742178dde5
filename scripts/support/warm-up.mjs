// Runs the command with this script's arguments, then saves all the code that V8 compiled on the way.
import { writeFileSync } from "node:fs";
import { script } from "../../dist/cli.js";

process.on("exit", () => writeFileSync("dist/cli-main.v8", script.createCachedData()));
