// Starts the app, and shows the screen that the address's fragment names.

import { startCalculator } from "./calculator.js";
import { button, byId, fill, note } from "./dom.js";
import { choose } from "./files.js";
import { get } from "./server.js";
import { state } from "./state.js";
import { openStudy, saveStudy } from "./study.js";
import { TASKS } from "./tasks.js";
import { forgetResults, showJob, showProblem, startWorkspace } from "./workspace.js";

function showScreen() {
  const name = Object.hasOwn(TASKS, location.hash.slice(1)) ? location.hash.slice(1) : "calculator";
  const isShown = name === state.job && !byId("workspace").hidden;
  for (const link of document.querySelectorAll("nav a")) {
    link.ariaCurrent = link.hash === `#${name}` ? "page" : null;
  }
  byId("calculator").hidden = name !== "calculator";
  byId("workspace").hidden = name === "calculator";
  byId("study-buttons").lastChild.hidden = name === "calculator";
  if (name !== "calculator" && !isShown) showJob(name);
}

async function reopen(file) {
  let [job, failure] = [state.job, null];
  try {
    job = await openStudy(file);
    forgetResults();
  } catch (error) {
    failure = error;
  }
  location.hash = job;
  showScreen();
  showJob(job);
  showProblem(failure);
}

try {
  state.form = await get("form");
  const open = button("Open study", () => choose(reopen, ".json"));
  fill(byId("study-buttons"), open, button("Save study", saveStudy)).hidden = false;
  startCalculator();
  startWorkspace();
  window.onhashchange = showScreen;
  showScreen();
} catch (error) {
  document.body.append(note({ ...error, kind: "error", message: error.message }));
}
