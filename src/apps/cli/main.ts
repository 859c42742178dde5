// Start-up time counts: a command's file declares its flags, and imports the rest only when it runs.
import { readFileSync } from "node:fs";
import { setFlagsFromString } from "node:v8";
import { Command, CommanderError } from "commander";
import { printable } from "../../model/text/quote";
import { InputError } from "../../numerics/errors";
import { coreModule } from "../hosts/node/core";
import { packageFile } from "../hosts/node/files";
import { addEvaluate } from "./commands/evaluate";
import { addFitSet } from "./commands/fit-set";
import { addImport } from "./commands/import";
import { addPack } from "./commands/pack";
import { addServe } from "./commands/serve";
import { addSolve } from "./commands/solve";
import { addTrain } from "./commands/train";
import { EXIT } from "./exit";
import { allowClosedOutput, print } from "./print";

const { version, description } = JSON.parse(readFileSync(packageFile("package.json"), "utf8")) as Record<
  string,
  string
>;
const program = new Command("l2o-ccg")
  .description(description)
  .version(version)
  .exitOverride()
  .configureOutput({ writeOut: print });
for (const add of [addSolve, addTrain, addEvaluate, addFitSet, addImport, addPack, addServe]) add(program);

program.hook("preAction", (_, command) => {
  if (!["solve", "evaluate"].includes(command.name())) return allowClosedOutput();
  // Node cannot exit while V8 optimises WebAssembly, and a short solve gains nothing from that. A long one still gets it.
  setFlagsFromString("--wasm-tiering-budget=30000000");
  // The same goes for JavaScript. Later releases of V8 have no such flag.
  if (process.versions.v8.startsWith("11.")) setFlagsFromString("--interrupt-budget=1000000");
  // The core then compiles on another thread while the solver loads. A failure shows when the solver asks for it.
  coreModule().catch(() => {});
});

program.parseAsync().catch((error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? EXIT.answer : EXIT.badInput;
  } else if (error instanceof InputError) {
    console.error(`error: ${printable(error.message)}`);
    process.exitCode = EXIT.badInput;
  } else {
    console.error("internal fault:", error);
    process.exitCode = EXIT.fault;
  }
});
