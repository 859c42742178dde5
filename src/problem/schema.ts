import * as z from "zod";

const vector = z.union([z.number(), z.array(z.number()), z.record(z.string(), z.number())]);
const matrix = z.array(z.array(z.number()));
const constraints = z.union([z.record(z.string(), z.string()), z.array(z.string())]);
const boxFields = {
  center: vector.optional(),
  radius: vector.optional(),
  min: vector.optional(),
  max: vector.optional(),
  budget: z.number().optional(),
  scale: vector.optional(),
};

export const setSchema = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("box"), ...boxFields }),
  z.strictObject({ type: z.literal("polyhedron"), ...boxFields, constraints: constraints.optional() }),
  z.strictObject({ type: z.literal("ellipsoid"), center: vector.optional(), covariance: matrix, radius: z.number() }),
  z.strictObject({
    type: z.literal("gmm"),
    components: z.array(z.strictObject({ weight: z.number(), mean: vector, covariance: matrix })),
    density: z.number(),
  }),
  z.strictObject({ type: z.literal("scenarios"), points: z.array(vector) }),
]);

const variables = z.record(
  z.string(),
  z.strictObject({
    type: z.enum(["continuous", "integer", "binary"]).optional(),
    min: z.number().optional(),
    max: z.number().optional(),
  }),
);

export const problemSchema = z.strictObject({
  $schema: z.string().optional(),
  version: z.literal(1).optional(),
  name: z.string().optional(),
  parameters: z
    .record(
      z.string(),
      z.union([
        z.number(),
        z.strictObject({ value: z.number(), min: z.number().optional(), max: z.number().optional() }),
      ]),
    )
    .optional(),
  firstStage: variables.optional(),
  uncertain: z.array(z.string()),
  recourse: variables.optional(),
  minimize: z.string().optional(),
  maximize: z.string().optional(),
  constraints: constraints.optional(),
  set: setSchema.optional(),
});

export type Problem = z.infer<typeof problemSchema>;
export type SetDefinition = z.infer<typeof setSchema>;
export type VectorDefinition = z.infer<typeof vector>;
