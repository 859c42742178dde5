import { solverOf } from "../../src/api/solver";
import { engine } from "./engine";

export const solver = solverOf(engine);

export const relativeError = (value, expected) => Math.abs(value - expected) / Math.max(Math.abs(expected), 1e-9);
