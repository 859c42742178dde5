// Which adversaries run, and in what order: a cheap search first, the proof last.

import type { LoadedModel } from "../learning/model";
import type { StopReason } from "../numerics/budget";
import { InputError } from "../numerics/errors";
import { sameVector } from "../numerics/vector";
import { ADVERSARIES, type AdversaryName, searchOf } from "./adversary/adversaries";
import { PROOF_EFFORT, prove } from "./adversary/exact";
import { type ProofPlan, planProof } from "./adversary/exact/methods";
import { lastSearch } from "./adversary/local/last-search";
import {
  type Adversary,
  type Finding,
  type Query,
  type SearchContext,
  type Verdict,
  worstFirst,
} from "./adversary/types";
import type { SearchSettings } from "./settings";
import { withShare } from "./share";

/** Of what is left of a limit, so that the last search never turns an answer into a stop. */
const LAST_SEARCH_SHARE = 0.9;

interface Stage {
  /** The master is solved closely enough that the solve ends unless this plan is refuted. */
  couldBeLast: boolean;
  /** No iteration will follow, so a bound is wanted in any case. */
  mustProve: boolean;
}

export interface Answer extends Verdict {
  by: AdversaryName;
  /** The limit that cut a proof short. The findings and the bound still hold. */
  stoppedBy?: StopReason;
}

export class Strategy {
  /** Whether a proof was given up, for want of effort or accuracy. */
  gaveUp = false;
  private hasGivenUp = false;
  /** Whether the last search has refuted a plan that the heuristic had passed. */
  private hasMissed = false;
  /** The last plan whose very worst case was proven. A closer master often proposes it again. */
  private settled: { plan: Float64Array; answer: Answer } | null = null;
  private unrefuted: { plan: Float64Array; verdict: Verdict } | null = null;

  private constructor(
    private readonly context: SearchContext,
    /** What a result reports as its adversary, and what an iteration does that ends with no proof. */
    readonly name: AdversaryName,
    private readonly searchName: AdversaryName,
    private readonly heuristic: Adversary | null,
    readonly proofPlan: ProofPlan | null,
    /** Whether a proof goes on until a limit. */
    readonly isFull: boolean,
    private readonly isThorough: boolean,
  ) {}

  static async choose(context: SearchContext, settings: SearchSettings, model?: LoadedModel): Promise<Strategy> {
    const isAuto = (settings.adversary ?? "auto") === "auto";
    const name = searchOf(settings.adversary, !!model);
    const { create, needsModel, proves } = ADVERSARIES[name];
    if (needsModel && !model)
      throw new InputError(["model"], `the ${name} adversary needs a model; train one, or use auto`);
    const isThorough = isAuto && settings.proof !== "off";
    const planned = isThorough || proves ? planProof(context) : null;
    const obstacle = typeof planned === "string" ? planned : planned?.obstacle;
    if (proves && obstacle) {
      throw new InputError(["adversary"], `${name} cannot prove this problem: ${obstacle}. Use auto or gradient`);
    }
    const plan = typeof planned === "string" ? null : planned;
    const isProofAlone = !model && plan?.provers[0].isCheap;
    const heuristic = create && !isProofAlone ? await create(context, settings, model as LoadedModel) : null;
    const isFull = !isAuto || settings.proof === "full";
    return new Strategy(context, plan && !needsModel ? "exact" : name, name, heuristic, plan, isFull, isThorough);
  }

  get backend(): "wasm" | "gpu" {
    return this.heuristic?.backend ?? "wasm";
  }

  get searches(): boolean {
    return !!this.heuristic;
  }

  /** Whether plans are searched first, and so have no bound until the last. */
  get provesLast(): boolean {
    return !!this.heuristic && !!this.proofPlan;
  }

  async search(query: Query, { couldBeLast, mustProve }: Stage): Promise<Answer> {
    const { context, heuristic, proofPlan, settled } = this;
    if (settled && sameVector(settled.plan, query.plan)) return settled.answer;
    // A last search that has done better than the heuristic's costly part goes before that part.
    const brief = this.hasMissed ? await heuristic?.searchBriefly?.(query) : undefined;
    let found = brief ?? (heuristic ? await this.searchOnce(heuristic, query) : { findings: [], bound: Infinity });
    const isWanted = ({ findings }: Verdict): boolean => {
      const worst = findings[0]?.cost ?? -Infinity;
      return worst < Infinity && (!heuristic || mustProve || (couldBeLast && worst <= query.threshold));
    };
    // Where a proof has been given up before, the next is tried only on a plan that has passed every search.
    const searchesFirst = !proofPlan || this.hasGivenUp;
    if (searchesFirst && isWanted(found)) found = await this.searchLast(query, found);
    if (brief && heuristic && isWanted(found)) {
      const full = await this.searchOnce(heuristic, query);
      if (full.findings[0]?.cost > found.findings[0].cost) found = full;
    }
    if (!proofPlan || !isWanted(found)) return { ...found, by: this.searchName };

    const { isCheap } = proofPlan.provers[0];
    const known = [...found.findings, ...query.known].sort(worstFirst);
    const target = isCheap ? undefined : query.target;
    const refutedAbove = Math.max(query.threshold, target ?? -Infinity);
    const { isClosed, ...proof } = await prove(
      context,
      proofPlan,
      { ...query, known, target },
      {
        work: this.isFull || !heuristic ? Infinity : Math.max(PROOF_EFFORT, context.workspace.budget.work),
        refutedAbove: heuristic && !isCheap && !mustProve ? refutedAbove : Infinity,
      },
    );
    this.gaveUp = !isClosed && !proof.stoppedBy && proof.findings[0].cost <= query.threshold;
    this.hasGivenUp ||= this.gaveUp;
    const verdict = this.gaveUp && !searchesFirst ? await this.searchLast(query, proof) : proof;
    const answer: Answer = { ...verdict, by: "exact" };
    if (isCheap && isClosed && !proof.stoppedBy) this.settled = { plan: query.plan, answer };
    return answer;
  }

  /** For a plan whose search and proof ran elsewhere. */
  afterGivingUp(query: Query, proof: Verdict): Promise<Verdict> {
    this.gaveUp = this.hasGivenUp = true;
    return this.searchLast(query, proof);
  }

  /** What `auto` adds where no proof ends. */
  private async searchLast(query: Query, verdict: Verdict): Promise<Verdict> {
    if (!this.isThorough) return verdict;
    const known = [...verdict.findings, ...query.known].sort(worstFirst);
    const findings = await withShare(this.context.workspace.budget, LAST_SEARCH_SHARE, () =>
      lastSearch(this.context, { ...query, known }),
    );
    if (!findings) return verdict;
    this.hasMissed ||= findings[0].cost > query.threshold;
    return { ...verdict, findings, bound: Math.max(verdict.bound, findings[0].cost) };
  }

  /** What the last search found, if it did not refute its plan. A proof that fails leaves this. */
  get unproven(): Finding[] {
    return this.unrefuted?.verdict.findings ?? [];
  }

  /** A closer master often proposes the plan that was just searched. */
  private async searchOnce(heuristic: Adversary, query: Query): Promise<Verdict> {
    if (this.unrefuted && sameVector(this.unrefuted.plan, query.plan)) return this.unrefuted.verdict;
    const verdict = await heuristic.search(query);
    this.unrefuted = verdict.findings[0]?.cost > query.threshold ? null : { plan: query.plan, verdict };
    return verdict;
  }
}
