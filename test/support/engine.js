import { nodeHost } from "../../src/hosts/node/host";
import { Engine } from "../../src/runtime/engine";

export const engine = await Engine.create(nodeHost);
