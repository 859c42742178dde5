// The names that this folder takes from AssemblyScript. There, `Doubles` and `Ints` are assembly/linalg/vectors.ts.
type i32 = number;
type Doubles = Record<number, number>;
type Ints = Record<number, number>;
