// Uses every entry of the library as a user would. The same file runs in Node, in workerd and in a browser.
import { createSolver, InputError, ProblemBuilder } from "l2o-ccg";
import { fitSet } from "l2o-ccg/fit";
import { importModel } from "l2o-ccg/import";
import { packModel, packSet } from "l2o-ccg/pack";
import { renderReport } from "l2o-ccg/report";
import { train } from "l2o-ccg/train";

function buildStock() {
  const builder = new ProblemBuilder("stock");
  const price = builder.parameter("price", 5);
  const order = builder.firstStage("order", { min: 0 });
  const demand = builder.uncertain("demand");
  const sell = builder.recourse("sell", { min: 0 });
  builder.constraint("have", sell.atMost(order)).constraint("want", sell.atMost(demand));
  return builder.minimize(order.times(2).minus(price.times(sell))).build();
}

const lpFiles = {
  model: "Minimize\n obj: 3 x + 10 y\nSubject To\n c: x + y >= 5\nBounds\n 0 <= x <= 5\nGeneral\n x\nEnd\n",
  aux: "@VARSBEGIN\ny 0\n@VARSEND\n@CONSTRSBEGIN\nc\n@CONSTRSEND\n",
  par: "@RHS\nc u 1\n",
  unc: "Minimize\n obj: 0 u\nSubject To\n top: u <= 3\nEnd\n",
};

async function isRefused(attempt) {
  try {
    await attempt();
    return false;
  } catch (error) {
    return error instanceof InputError;
  }
}

export async function tour(hvacBytes, backend) {
  const solver = await createSolver();
  const model = solver.loadModel(hvacBytes);
  const stock = buildStock();
  const { set } = fitSet("demand\n40\n50\n60\n", { type: "scenarios", coverage: 1 });
  const prepared = solver.prepare(stock, { set, timeLimit: 60 });
  const result = await prepared.solve();
  const trained = await train(stock, { set, backend: "wasm", samples: 100, epochs: 1, optimizerSteps: 1 });
  return {
    hvac: await solver.solve(model.problem, { model, backend }),
    stock: result.objective,
    again: (await prepared.solve({ parameters: { price: 6 } })).objective,
    withOwnModel: (await solver.solve(stock, { set, model: trained })).objective,
    evaluated: (await solver.evaluate(stock, { order: 50 }, { set })).objective,
    imported: (await solver.solve((await importModel(lpFiles)).problem)).objective,
    report: await renderReport(stock, result, { set }),
    packed: [packModel(model).bytes.length > 0, (await packSet(set, stock.uncertain)).length > 0],
    refused: [await isRefused(() => solver.solve({})), await isRefused(() => fitSet("", { type: "box" }))],
  };
}
