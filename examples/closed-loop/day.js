// One day of receding-horizon control.
import { advance, gainsAt, STEP_HOURS } from "./building.js";

/** °C either side of the set point. */
export const COMFORT = 1;

/** `controller` is a prepared problem: each solve starts from the one before. */
export async function simulateDay(controller, start, mismatch, hasGains) {
  const steps = [];
  let temperatures = start;
  for (let hour = 0; hour < 24; hour += STEP_HOURS) {
    const parameters = Object.fromEntries(temperatures.map((value, zone) => [`T[0,${zone + 1}]`, value]));
    const { status, firstStage, seconds } = await controller.solve({ parameters });
    if (status !== "converged" && status !== "optimal") throw new Error(`at hour ${hour} the solve ended ${status}`);
    const inputs = [firstStage["u[0,1]"], firstStage["u[0,2]"]];
    temperatures = advance(temperatures, inputs, mismatch, hasGains ? gainsAt(hour) : [0, 0, 0, 0]);
    steps.push({ hour: hour + STEP_HOURS, temperatures, inputs, seconds });
  }
  return steps;
}

/** Hours are summed over the zones. `cost` has the weights of the problem's objective. */
export function score(steps) {
  const sum = (values) => values.reduce((total, value) => total + value, 0);
  const temperatures = steps.flatMap((step) => step.temperatures);
  const excesses = temperatures.map((value) => Math.max(Math.abs(value) - COMFORT, 0));
  const effort = sum(steps.flatMap(({ inputs }) => inputs.map((input) => input ** 2)));
  return {
    hoursOutside: STEP_HOURS * excesses.filter((excess) => excess > 0).length,
    degreeHours: STEP_HOURS * sum(excesses),
    effort,
    cost: sum(temperatures.map((value) => value ** 2)) + 0.1 * effort,
  };
}
