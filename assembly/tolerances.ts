export * from "../src/portable/tolerances";
