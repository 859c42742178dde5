import type { Workspace } from "../../numerics/engine";
import { InputError } from "../../numerics/errors";
import type { Device } from "./device";
import { WasmDevice } from "./wasm/device";

export type Backend = "auto" | "wasm" | "gpu";

// A few milliseconds of WebAssembly: below it, a GPU's dispatches and round trips cost as much as it saves.
const GPU_WORTHY_FLOPS = 5e7;

export const mayUseGpu = (backend: Backend, flopsPerStep: number): boolean =>
  backend === "gpu" || (backend === "auto" && flopsPerStep >= GPU_WORTHY_FLOPS);

/**
 * The device for work whose steps take `flopsPerStep` each. Destroy it when done.
 * `auto` offers a GPU only for large steps, and only a hardware one.
 */
export async function openDevice(workspace: Workspace, backend: Backend, flopsPerStep = 0): Promise<Device> {
  const wasm = new WasmDevice(workspace.core);
  if (!mayUseGpu(backend, flopsPerStep)) return wasm;
  if (backend === "auto") {
    return openAdapter(workspace, false).then(
      (gpu) => Object.assign(gpu, { isOptional: true }),
      () => wasm,
    );
  }
  return openAdapter(workspace, true).catch((error: Error) => {
    throw new InputError(["backend"], `${error.message}; use "wasm" or "auto"`);
  });
}

async function openAdapter({ host }: Workspace, allowSoftware: boolean): Promise<Device> {
  const gpu = await host.gpu?.();
  if (!gpu) throw new Error("WebGPU is not available here (on Node it needs the main thread and a driver)");
  const { openGpu } = await import("./gpu/adapter");
  const device = await openGpu(gpu, { allowSoftware });
  if (!device) throw new Error("no WebGPU adapter was found");
  return device;
}
