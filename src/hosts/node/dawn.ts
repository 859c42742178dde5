import { existsSync } from "node:fs";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { isMainThread } from "node:worker_threads";
import { findAdapter } from "../../compute/gpu/adapter";

/** A way to reach an adapter: Dawn's flags, and the variables that the driver reads while it starts. */
export interface Route {
  flags: string[];
  env?: Record<string, string>;
}

/** Mesa's OpenGL ES, which needs no display and works where its Vulkan driver is too old for Dawn. */
export const MESA: Route = { flags: ["backend=opengles"], env: { EGL_PLATFORM: "surfaceless" } };

const INSTALLED_SWIFTSHADERS = ["/usr/lib/chromium", "/usr/lib64/chromium-browser", "/opt/google/chrome"].map(
  (directory) => `${directory}/vk_swiftshader_icd.json`,
);

function defaultRoutes(): Route[] {
  if (process.platform !== "linux") return [{ flags: [] }];
  const swiftShaders = INSTALLED_SWIFTSHADERS.filter((path) => existsSync(path));
  return [{ flags: [] }, MESA, ...swiftShaders.map((path) => ({ flags: [], env: { VK_ICD_FILENAMES: path } }))];
}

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
  if (await findAdapter(gpu)) return gpu;
  for (const name of added) delete process.env[name];
  return null;
}

/**
 * WebGPU by the first route that has an adapter, or null if none has or the optional package is missing.
 * Nothing is cached, because Dawn may keep the process alive for as long as the result is held.
 */
export async function loadDawn(routes = defaultRoutes()): Promise<GPU | null> {
  // Dawn takes the whole process down when a worker thread that used it ends.
  if (!isMainThread) return null;
  const dawn = await import("webgpu").catch(() => null);
  if (!dawn) return null;
  for (const route of routes) {
    const gpu = await tryRoute(dawn.create, route);
    if (gpu) return gpu;
  }
  return null;
}
