// The worst-case searches that a user can ask for. Option lists and messages come from this table.
import type { LoadedModel } from "../../learning/model";
import { createNeur2roAdversary } from "./baselines/neur2ro";
import { createExtremesAdversary, createSamplingAdversary } from "./baselines/sampling";
import { createLearnedAdversary, type LearnedSettings } from "./learned/learned";
import { createGradientAdversary } from "./local/gradient";
import type { Adversary, SearchContext } from "./types";

export type AdversarySettings = LearnedSettings & { samples?: number };

interface AdversaryRow {
  /** The search. Without one, the proof methods find the worst cases themselves. */
  create?(context: SearchContext, settings: AdversarySettings, model: LoadedModel): Adversary | Promise<Adversary>;
  needsModel?: boolean;
  /** Whether it bounds the worst case. */
  proves?: boolean;
  usesGpu?: boolean;
  /** A whole solve in the core has this search. */
  isInCore?: boolean;
  /** It solves MILPs, whose steps are too long for its own thread to see a signal. */
  blocks?: boolean;
}

const ROWS = {
  learned: { create: createLearnedAdversary, needsModel: true, usesGpu: true, isInCore: true },
  gradient: { create: createGradientAdversary, isInCore: true },
  exact: { proves: true },
  sampling: { create: createSamplingAdversary },
  extremes: { create: createExtremesAdversary },
  neur2ro: { create: (context, _, model) => createNeur2roAdversary(context, model), needsModel: true, blocks: true },
} satisfies Record<string, AdversaryRow>;

export type AdversaryName = keyof typeof ROWS;

export const ADVERSARIES: Record<AdversaryName, AdversaryRow> = ROWS;
export const ADVERSARY_NAMES = Object.keys(ROWS) as AdversaryName[];

/** The search that a choice stands for. `auto` also proves where it can. */
export const searchOf = (choice: AdversaryName | "auto" = "auto", hasModel = false): AdversaryName =>
  choice !== "auto" ? choice : hasModel ? "learned" : "gradient";
