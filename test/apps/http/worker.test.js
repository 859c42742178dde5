// What only the Worker does: counted work, its size and memory, Queues and R2. Also the library in workerd.
import { gzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { readCase } from "../../support/cases";
import { expectRefusal } from "./support/client";
import { longMilp, longSearch, stock } from "./support/problems";
import { startWorker, workerBundle } from "./support/worker";

test("the Worker is under 3 MB gzipped", async () => {
  const modules = await workerBundle();
  expect(modules).toHaveLength(3);
  expect(modules.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0)).toBeLessThan(3e6);
});

describe("with a frozen clock", () => {
  let server;
  let client;
  beforeAll(async () => {
    server = await startWorker({ token: "token", workLimit: "400", wrapper: "deployed.worker.js" });
    client = server.client;
  });
  afterAll(() => server.stop());

  test("refusals that need no look at the body leave the connection fit for the next request", async () => {
    for (let k = 0; k < 500; k++)
      expectRefusal(await client.send("PUT", "/v1/models/.hidden", Uint8Array.of(1)), 400, "id");
  });

  test("the HVAC example keeps its WebAssembly memories under 64 MB", async () => {
    for (const set of ["box", "polyhedron", "ellipsoid", "gmm"]) {
      const { body } = await client.solve({ model: "hvac", set: readCase(`sets/hvac-${set}.json`) });
      expect(body).toMatchObject({ status: "optimal", seconds: 0 });
    }
    // HVAC needs no HiGHS, and the limit is for a Worker that has loaded it too.
    expect((await client.solve({ problem: readCase("location-transport.json") })).body.status).toBe("optimal");
    const { body: memories } = await client.get("/test/memories");
    expect(memories.length).toBeGreaterThanOrEqual(2);
    expect(memories.reduce((sum, bytes) => sum + bytes)).toBeLessThan(64e6);
  });

  test.each([
    ["a search", longSearch],
    ["a MILP", longMilp],
  ])("the work cap stops %s, whatever the request asks for", async (_, request) => {
    const { status, body } = await client.solve({ ...request, options: { ...request.options, workLimit: 1e12 } });
    expect([status, body.status, body.seconds]).toEqual([200, "limit", 0]);
  });

  test("a client's time limit becomes counted work", async () => {
    const solve = async (options) => (await client.solve({ model: "hvac", options })).body;
    const timed = await solve({ timeLimit: 0.002 });
    expect(timed.status).toBe("limit");
    expect(timed).toEqual(await solve({ workLimit: 2 }));
  });

  const deliver = async (batch, index, attempts) => {
    const worker = await server.miniflare.getWorker();
    return worker.queue("l2o-ccg-batches", [{ id: "m", timestamp: new Date(), attempts, body: { batch, index } }]);
  };

  test("results are in R2, and redelivery changes nothing", async () => {
    const requests = [4, 5, 6].map((price) => ({ problem: stock, parameters: { price } }));
    const { id } = (await client.send("POST", "/v1/batches", { requests })).body;
    const items = await client.batchItems(id);
    expect(items.map(({ result }) => result.objective)).toEqual([-80, -120, -160].map((x) => expect.closeTo(x, 6)));

    const bucket = await server.miniflare.getR2Bucket("STORAGE");
    const versions = async () => (await bucket.list()).objects.map(({ key, version }) => [key, version]);
    const before = await versions();
    expect(before).toHaveLength(5);
    for (const attempts of [1, 9]) expect((await deliver(id, 0, attempts)).explicitAcks).toEqual(["m"]);
    expect(await versions()).toEqual(before);

    await client.send("DELETE", `/v1/batches/${id}`);
    expect((await deliver(id, 0, 1)).explicitAcks).toEqual(["m"]);
    expect(await versions()).toEqual([]);
  });

  test("a stored batch of format 1 opens, and an item that has ended three deliveries is given up", async () => {
    const id = "00000000-0000-4000-8000-000000000001";
    const bucket = await server.miniflare.getR2Bucket("STORAGE");
    await bucket.put(
      `batches/${id}/requests.json`,
      JSON.stringify({ defaults: { problem: stock }, requests: [{}, {}] }),
    );
    await bucket.put(
      `batches/${id}.json`,
      JSON.stringify({ version: 1, id, created: "2026-01-01T00:00:00Z", total: 2 }),
    );
    await deliver(id, 0, 4);
    await deliver(id, 1, 3);
    expect(await client.batchItems(id)).toMatchObject([{ error: { status: 500 } }, { result: { status: "optimal" } }]);
  });

  test("a batch may be longer than one send to the queue", async () => {
    const { id } = (await client.send("POST", "/v1/batches", { requests: Array(101).fill({}) })).body;
    expect((await client.batchItems(id)).map(({ index }) => index)).toEqual([...Array(101).keys()]);
  });
});

test("with no token and no bindings, the Worker solves and refuses writes", async () => {
  const { client, stop } = await startWorker({
    r2Buckets: {},
    queueProducers: {},
    queueConsumers: {},
    assets: undefined,
  });
  onTestFinished(stop);
  const solved = await client.solve({ model: "hvac" }, { headers: { Origin: client.url } });
  expect(solved.body.status).toBe("optimal");
  expect(solved.headers.get("Access-Control-Allow-Origin")).toBeNull();
  expectRefusal(await client.send("PUT", "/v1/models/mine", Uint8Array.of(1)), 403);
  expectRefusal(await client.send("DELETE", "/v1/models/mine"), 403);
  expectRefusal(await client.send("POST", "/v1/batches", { requests: [{ problem: stock }] }), 403);
});
