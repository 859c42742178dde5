import type { Command } from "commander";

export function addFitSet(program: Command): void {
  program.command("fit-set");
}
