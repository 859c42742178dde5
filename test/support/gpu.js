import { join } from "node:path";
import { loadDawn, MESA } from "../../src/apps/hosts/node/dawn";
import { openGpu } from "../../src/learning/compute/gpu/adapter";
import { hasBundledBinaries, unpack } from "./unpack.js";

/**
 * The variables that let Dawn find SwiftShader, for a child process: `{ ...process.env, ...swiftShaderEnv() }`.
 * On a platform with no bundled copy there are none, and Dawn uses the machine's own adapter.
 */
export function swiftShaderEnv() {
  if (!hasBundledBinaries) return {};
  const directory = unpack("swiftshader", ["swiftshader.tar.br"]);
  return { VK_ICD_FILENAMES: join(directory, "vk_swiftshader_icd.json"), LD_LIBRARY_PATH: directory };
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
