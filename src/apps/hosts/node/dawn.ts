import { existsSync } from "node:fs";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { isMainThread } from "node:worker_threads";
import { findAdapter } from "../../../learning/compute/gpu/adapter";

/** A way to reach an adapter: Dawn's flags, and the variables that the driver reads while it starts. */
export interface Route {
  flags: string[];
  env?: Record<string, string>;
}

/** Mesa's OpenGL ES, which needs no display and works where its Vulkan driver is too old for Dawn. */
export const MESA: Route = { flags: ["backend=opengles"], env: { EGL_PLATFORM: "surfaceless" } };

const BROWSER_DIRECTORIES = ["/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"];

/** The Vulkan driver files of the browsers on this machine. */
export function installedSwiftShaders(): string[] {
  return BROWSER_DIRECTORIES.map((directory) => `${directory}/vk_swiftshader_icd.json`).filter(existsSync);
}

function defaultRoutes(): Route[] {
  if (process.platform !== "linux") return [{ flags: [] }];
  const swiftShaders = installedSwiftShaders().map((path) => ({ flags: [], env: { VK_ICD_FILENAMES: path } }));
  return [{ flags: [] }, MESA, ...swiftShaders];
}

// Held for good: Dawn polls an instance from the event loop, and crashes if it has been collected by then.
const instances: GPU[] = [];
const searches = new Map<string, Promise<GPU | null>>();

const RTLD_NODELETE = 0x1000;

/** Chromium's SwiftShader comes with a Vulkan loader beside it, which a machine with no GPU often lacks. */
function preloadVulkanLoader(driver = process.env.VK_ICD_FILENAMES): void {
  const loader = driver && join(dirname(driver), "libvulkan.so.1");
  if (!loader || !existsSync(loader)) return;
  try {
    process.dlopen({ exports: {} }, loader, constants.dlopen.RTLD_LAZY | RTLD_NODELETE);
  } catch {
    // Node objects that it is no add-on, but the library stays loaded, and Dawn then finds it by name.
  }
}

/** The route's variables never replace the user's, and stay only if it works: Dawn reads them again later. */
async function tryRoute(create: (flags: string[]) => GPU, { flags, env = {} }: Route): Promise<GPU | null> {
  const added = Object.keys(env).filter((name) => process.env[name] === undefined);
  for (const name of added) process.env[name] = env[name];
  preloadVulkanLoader();
  const gpu = create(flags);
  instances.push(gpu);
  if (await findAdapter(gpu)) return gpu;
  for (const name of added) delete process.env[name];
  return null;
}

function explainLoadFailure(error: NodeJS.ErrnoException): never {
  const isMissing = error.code === "ERR_MODULE_NOT_FOUND" && error.message.includes("package 'webgpu'");
  const cause = isMissing ? "is not installed" : `failed to load: ${error.message.replace(/\s*\n\s*/g, " ")}`;
  throw new Error(`Dawn, the optional "webgpu" package, ${cause}`, { cause: error });
}

async function tryRoutes(routes: readonly Route[]): Promise<GPU | null> {
  const dawn = await import("webgpu").catch(explainLoadFailure);
  for (const route of routes) {
    const gpu = await tryRoute(dawn.create, route);
    if (gpu) return gpu;
  }
  return null;
}

/**
 * WebGPU by the first route that has an adapter, or null if none has. It rejects if Dawn does not load.
 * The process ends by itself once every device is destroyed.
 */
export async function loadDawn(routes = defaultRoutes()): Promise<GPU | null> {
  // Dawn is not safe in a worker thread.
  if (!isMainThread) return null;
  const key = JSON.stringify([routes, process.env.VK_ICD_FILENAMES]);
  const search = searches.get(key) ?? tryRoutes(routes);
  searches.set(key, search);
  return search;
}
