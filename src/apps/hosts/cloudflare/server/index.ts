// The HTTP API as a Cloudflare Worker, which is also the consumer of its own batch queue.
import { createApp } from "../../../http/app";
import { Refusal } from "../../../http/errors";
import type { Services } from "../../../http/services";
import { consume } from "./batch-queue";
import type { Bindings, ExecutionContext, QueueMessage } from "./bindings";
import { Isolate } from "./services";

/** A refusal waits for no more than this. */
const MOST_DISCARDED_BYTES = 1 << 20;

const app = createApp();
let isolate: Isolate | undefined;

function servicesOf(bindings: Bindings, context: ExecutionContext): Services {
  // An isolate can outlive a change of its bindings, such as a new token.
  if (isolate?.bindings !== bindings) isolate = new Isolate(bindings);
  return isolate.servicesFor(context);
}

/** workerd can drop a connection whose body was left unread, which fails the client's next request. */
async function discardShortBody({ body, bodyUsed, headers }: Request): Promise<void> {
  if (!body || bodyUsed || !(Number(headers.get("Content-Length") ?? Infinity) <= MOST_DISCARDED_BYTES)) return;
  await body.pipeTo(new WritableStream()).catch(() => {});
}

export default {
  async fetch(request: Request, bindings: Bindings, context: ExecutionContext): Promise<Response> {
    try {
      return await app.fetch(request, servicesOf(bindings, context));
    } catch (error) {
      if (error instanceof Refusal) return error.toResponse();
      throw error;
    } finally {
      await discardShortBody(request);
    }
  },

  async queue(delivery: { messages: QueueMessage[] }, bindings: Bindings, context: ExecutionContext): Promise<void> {
    const services = servicesOf(bindings, context);
    for (const message of delivery.messages) await consume(services, bindings.BATCH_QUEUE, message);
  },
};
