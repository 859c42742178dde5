// What Binaryen does to the core beyond asc's own optimisation.
import binaryen from "assemblyscript/binaryen";

/**
 * Functions that are never inlined. Asyncify tells those that start and end a suspension by their calls. The rest do
 * little arithmetic, and copies of them would make the module a third larger.
 */
const NOT_INLINED = [
  ...["task", "memory", "list", "abi", "problem", "adversary", "master", "ccg", "certify"].map(
    (part) => `assembly/${part}/*`,
  ),
  ...["log-fit", "numbers", "semidefinite", "salvage", "shape", "loosening"].map((file) => `src/portable/${file}/*`),
  "assembly/bound/proof/*",
  "*.allocate",
  ...["duplicate", "copy", "setScaled"].map((name) => `*/${name}`),
];

/** Asyncify makes the tasks of assembly/task.ts suspendable. */
export const PASS_FLAGS = ["--runPasses", "asyncify"];

export const passSettings = {
  afterCompile(module) {
    for (const pattern of NOT_INLINED) {
      binaryen.setPassArgument("no-inline", pattern);
      module.runPasses(["no-inline"]);
    }
    binaryen.setPassArgument("asyncify-ignore-indirect", "1");
    binaryen.setPassArgument("asyncify-ignore-imports", "1");
  },
};
