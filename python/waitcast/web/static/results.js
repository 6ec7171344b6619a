// The report with its downloads, and the list of scenarios.

import { button, make, note, report } from "./dom.js";
import { bytesOf, download } from "./files.js";
import { state } from "./state.js";
import { TASKS } from "./tasks.js";

const DOWNLOADS = { xlsx: "Download workbook", html: "Report", csv: "CSV" };

/** The downloads arrive a moment after the page. */
export function downloadButtons(result, name) {
  return Object.entries(DOWNLOADS).map(([format, label]) => {
    const element = button(label, () => download(`${name}.${format}`, bytesOf(result.downloads[format])));
    element.disabled = !result.downloads;
    return element;
  });
}

export function resultView(result, name, ...actions) {
  return [
    make("div.toolbar", {}, downloadButtons(result, name), actions),
    (result.notes ?? []).map((each) => note(each)),
    (result.page ??= report(result.html)),
  ];
}

/** Keeps the request that gave a result, under a name. One of the same name is replaced. */
export function keepForm(request, onKept) {
  const name = make("input", { "aria-label": "Name of the scenario", placeholder: "Scenario's name", maxLength: 60 });
  const onsubmit = (event) => {
    event.preventDefault();
    const { job, settings, roster } = request;
    const kept = { name: name.value.trim() || `Scenario ${state.scenarios.length + 1}`, job, settings, roster };
    state.scenarios = [...state.scenarios.filter((each) => each.name !== kept.name), kept];
    onKept();
  };
  return make("form.row.keep", { onsubmit }, name, make("button", {}, "Keep as a scenario"));
}

export function scenarioList({ onOpen, onChange }) {
  const line = (scenario) => {
    const spell = ([flag, value]) => {
      const label = state.form.jobs[scenario.job].fields.find((field) => field.flag === flag)?.label ?? flag;
      return `${label.toLowerCase()} ${[value].flat().map((each) => each.name ?? each).join(", ")}`;
    };
    const kind = scenario.roster ? "Edited agents" : TASKS[scenario.job].action;
    const remove = () => {
      state.scenarios = state.scenarios.filter((each) => each !== scenario);
      onChange();
    };
    return make(
      "li.row",
      {},
      make("span", {}, make("b", {}, scenario.name), make("small", {}, [kind, ...Object.entries(scenario.settings).map(spell)].join(" · "))),
      button("Open", () => onOpen(scenario), "link"),
      button("Remove", remove, "link"),
    );
  };
  const advice = "Change a setting or edit the agents, run it, and keep that too. They then appear here side by side.";
  return [make("ul.scenarios", {}, state.scenarios.map(line)), state.scenarios.length < 2 && make("p.hint", {}, advice)];
}
