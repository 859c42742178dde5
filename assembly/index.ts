export * from "./abi";
export * from "./ccg";
export { allocate, mark, release } from "./memory";
export * from "./qp";
export * from "./sets";
export * from "./tensor";
