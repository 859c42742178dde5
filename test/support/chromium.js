import { chromium } from "playwright-core";
import { findChromium } from "../../scripts/support/find-chromium.mjs";

const FLAGS = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
];

/** A headless Playwright browser. Pages from localhost get WebGPU, on SwiftShader. Close it when done. */
export function launchChromium() {
  const executablePath = findChromium();
  if (!executablePath) throw new Error("no Chromium on PATH: install one, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args: FLAGS });
}
