// The first screen: one steady load, answered as the user types.

import { byId, fill, make, note, tiles } from "./dom.js";
import { latestOnly, post, problem } from "./server.js";

const BOXES = {
  calls: "calls",
  aht: "handle-time",
  target: "goal",
  patience: "patience",
  shrinkage: "shrinkage",
  max_occupancy: "occupancy",
};
const REQUIRED = ["calls", "handle-time", "goal", "within"];

export function startCalculator() {
  const form = byId("calculator").querySelector("form");
  form.oninput = latestOnly(calculate);
  form.onsubmit = (event) => event.preventDefault();
  form.oninput();
}

/** A bare number takes the unit beside its box. Anything else, such as 4:30, stands as typed. */
function typed(id, unit = "") {
  const text = byId(id).value.trim();
  return /^[\d.,]+$/.test(text) ? text + unit : text || null;
}

async function calculate(isOutOfDate) {
  let notes;
  try {
    if (!REQUIRED.every((id) => typed(id))) {
      throw { ...problem("Fill in the calls, the handle time and the target."), kind: "assumption" };
    }
    const settings = {
      calls: typed("calls"),
      interval: byId("period").value,
      aht: typed("handle-time", byId("handle-unit").value),
      target: `${typed("goal", "%")}/${typed("within", "s")}`,
      patience: typed("patience", "min"),
      shrinkage: typed("shrinkage", "%"),
      "max-occupancy": typed("occupancy", "%"),
    };
    const answer = await post("calculator", { settings });
    show(answer, answer.agents);
    notes = answer.notes;
  } catch (error) {
    if (isOutOfDate()) return;
    notes = [error];
  }
  const failure = notes.find((each) => each.kind !== "warning");
  byId("answer").classList.toggle("stale", Boolean(failure));
  for (const [name, id] of Object.entries(BOXES)) byId(id).ariaInvalid = failure?.setting === name;
  fill(byId("calculator-notes"), notes.map((each) => note(each)));
}

function show(answer, chosen) {
  const option = answer.options.find((each) => each.agents === chosen);
  const pick = (agents) => {
    show(answer, agents);
    byId("answer").querySelector('[aria-pressed="true"]').focus();
  };
  const goal = make("div.goal", {}, make("span", {}, "Target"));
  goal.style.setProperty("--share", answer.goal);
  fill(
    byId("answer"),
    make("p.headline", { role: "status" }, make("b", {}, agentsText(chosen)), remark(answer, option)),
    option.tiles
      ? tiles(option.tiles)
      : note({ kind: "warning", message: "So few cannot keep up: the queue would grow without end." }),
    make("h2", {}, "Service level with more or fewer agents"),
    make("div.bars", {}, goal, answer.options.map((each) => bar(each, each === option, pick))),
    make("p.hint.centred", {}, "Agents on the phones. Choose a bar to see its figures."),
  );
}

const agentsText = (count) => `${count.toLocaleString("en")} ${count === 1 ? "agent" : "agents"}`;

function remark(answer, option) {
  const more = option.agents - answer.agents;
  if (more) return ` is ${Math.abs(more)} ${more > 0 ? "more" : "fewer"} than the target needs`;
  if (answer.scheduled === answer.agents) return " on the phones";
  return ` on the phones, so schedule ${answer.scheduled.toLocaleString("en")}`;
}

function bar(option, isChosen, pick) {
  const element = make(
    option.missed ? "button.missed" : "button",
    {
      type: "button",
      onclick: () => pick(option.agents),
      "aria-pressed": isChosen,
      "aria-label": `${agentsText(option.agents)}: ${option.label}`,
    },
    make("small", {}, option.label),
    make("i"),
    make("span", {}, option.agents.toLocaleString("en")),
  );
  element.style.setProperty("--share", option.level);
  return element;
}
