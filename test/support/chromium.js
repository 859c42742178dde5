import { existsSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";
import { hasBundledBinaries, unpack } from "./unpack.js";

const FLAGS = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
];

/** The Chromium of @sparticuz/chromium, with the libraries and the font that a bare system lacks. */
function bundledBrowser() {
  const directory = unpack("chromium", ["chromium.br", "swiftshader.tar.br", "al2023.tar.br", "fonts.tar.br"]);
  const env = { ...process.env, LD_LIBRARY_PATH: join(directory, "lib") };
  if (!existsSync("/etc/fonts/fonts.conf")) {
    env.FONTCONFIG_FILE = join(directory, "bundled-fonts.conf");
    const places = '<dir prefix="relative">fonts</dir><cachedir prefix="relative">font-cache</cachedir>';
    writeFileSync(env.FONTCONFIG_FILE, `<fontconfig>${places}</fontconfig>`);
  }
  return { executablePath: join(directory, "chromium"), env };
}

function installedBrowser() {
  const executablePath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((directory) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(directory, name)))
    .find((path) => existsSync(path));
  if (!executablePath) throw new Error("no Chromium on PATH: install one, or set CHROMIUM to its path");
  return { executablePath };
}

/** A headless Playwright browser. Pages from localhost get WebGPU, on SwiftShader. Close it when done. */
export function launchChromium() {
  const find = hasBundledBinaries ? bundledBrowser : installedBrowser;
  const browser = process.env.CHROMIUM ? { executablePath: process.env.CHROMIUM } : find();
  return chromium.launch({ ...browser, args: FLAGS });
}
