import { installedSwiftShaders, loadDawn, MESA } from "../../src/apps/hosts/node/dawn";
import { openGpu } from "../../src/learning/compute/gpu/adapter";

/**
 * The variables that let Dawn find SwiftShader, for a child process: `{ ...process.env, ...swiftShaderEnv() }`.
 * Outside Linux there are none, and Dawn uses the machine's own adapter.
 */
export function swiftShaderEnv() {
  if (process.platform !== "linux") return {};
  const [driver] = installedSwiftShaders();
  if (!driver) throw new Error("no SwiftShader: it comes with the system's package of Chromium or Chrome");
  return { VK_ICD_FILENAMES: driver };
}

/** Makes `backend: "gpu"` find SwiftShader in this process. */
export function useSwiftShader() {
  Object.assign(process.env, swiftShaderEnv());
}

const ROUTES = { SwiftShader: () => ({ flags: [], env: swiftShaderEnv() }), Mesa: () => MESA };

export const DRIVERS = process.platform === "linux" ? ["SwiftShader", "Mesa"] : ["SwiftShader"];

/** A GPU device on one of `DRIVERS`. Destroy it when done. */
export async function openDriver(name) {
  const gpu = await loadDawn([ROUTES[name]()]);
  if (!gpu) throw new Error(`no ${name} adapter: docs/internals/compute.md lists the packages that the tests need`);
  return openGpu(gpu, { allowSoftware: true });
}
