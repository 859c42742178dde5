// An answer as cards. The report and the playground both show this.
import { boundsSection } from "./bounds";
import { comparisonSection } from "./comparison";
import { formatNumber } from "./format";
import type { Child, Html } from "./html";
import { planSection } from "./plan";
import { bindingSection, recourseSection } from "./response";
import { methodOf, summary } from "./summary";
import type { Answer } from "./types";
import { scenarioSection, setSection } from "./worst-case";

const MOST_PARAMETERS = 12;

export function answerView(html: Html, answer: Answer): HTMLElement {
  const { result } = answer;
  const column = (cards: Child[]): Child => cards.some(Boolean) && html.element("div.column", cards);
  return html.element("div.answer", [
    summary(html, result),
    html.element("div.columns", [
      column([setSection(html, answer), scenarioSection(html, answer)]),
      column([planSection(html, answer), comparisonSection(html, result)]),
    ]),
    recourseSection(html, answer),
    html.element("div.columns", [column([boundsSection(html, result)]), column([bindingSection(html, answer)])]),
    html.element("div.method", [html.note(methodOf(result)), parameterList(html, answer)]),
  ]);
}

function parameterList(html: Html, { survey: { parameters } }: Answer): Child {
  const list = (shown: typeof parameters): HTMLElement =>
    html.note(`Parameters: ${shown.map(([name, value]) => `${name} = ${formatNumber(value, 7)}`).join(", ")}.`);
  if (parameters.length > MOST_PARAMETERS) return html.more("parameters-all", "parameters", parameters, list);
  return parameters.length > 0 && list(parameters);
}
