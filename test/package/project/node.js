import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tour } from "./tour.js";

const model = readFileSync(createRequire(import.meta.url).resolve("l2o-ccg/examples/hvac.safetensors"));
console.log(JSON.stringify(await tour(model)));
