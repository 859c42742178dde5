// Checks that the report and the playground share.

/** What a page did that it should not: errors, dialogs, and requests that `isAllowed` refuses. */
export function watch(page, isAllowed) {
  const incidents = [];
  page.on("pageerror", (error) => incidents.push(`error: ${error.message}`));
  page.on("console", (message) => message.type() === "error" && incidents.push(`console: ${message.text()}`));
  page.on("dialog", (dialog) => {
    incidents.push(`dialog: ${dialog.message()}`);
    return dialog.dismiss();
  });
  page.context().on("request", (request) => isAllowed(request.url()) || incidents.push(`request: ${request.url()}`));
  return incidents;
}

/** Pixels by which the page, or anything in a card, is wider than its room. */
export const overflowOf = (page) =>
  page.evaluate(() =>
    Math.max(...[...document.querySelectorAll("html, .card")].map((box) => box.scrollWidth - box.clientWidth)),
  );
