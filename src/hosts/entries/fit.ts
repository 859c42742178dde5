export { type FitOptions, type FittedSet, fitSet } from "../../fit/fit";
