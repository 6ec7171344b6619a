// The screen of a job: its file and settings on one side, and its views on the other.

import { button, byId, fill, make, note } from "./dom.js";
import { reveal, showFields } from "./fields.js";
import { Grid } from "./grid.js";
import { previewView } from "./preview.js";
import { keepForm, resultView, scenarioList } from "./results.js";
import { latestOnly, post } from "./server.js";
import { listenForFiles, showSource } from "./source.js";
import { currentFile, fieldNamed, jobForm, settings, state, useFile, useSettings } from "./state.js";
import { OF_SEVERAL_QUEUES, TASKS } from "./tasks.js";

// These settings stand in for a column, so they decide whether a file can be read.
const READ_WITH = ["aht", "agents", "interval", ...OF_SEVERAL_QUEUES];

let results = {}; // By job: the last result, with its request and its grid.
let seen = null;
let hasSeveralQueues = false;
let comparison = null;
let tab = "data";
let running = null;

export function startWorkspace() {
  listenForFiles(takeFile);
  byId("settings").onsubmit = (event) => {
    event.preventDefault();
    run();
  };
  byId("progress").querySelector("button").onclick = () => running.abort();
}

export function showJob(job) {
  state.job = job;
  const task = TASKS[job];
  fill(byId("title"), task.title);
  fill(byId("purpose"), task.purpose);
  fill(byId("run"), task.action);
  showSource(takeFile);
  showProblem(null);
  showForm();
  seen = null;
  showTab(results[job] ? "result" : "data");
  refreshPreview();
}

export function forgetResults() {
  running?.abort();
  results = {};
  comparison = null;
}

export function showProblem(error) {
  const place = byId(currentFile() ? "problem" : "start-problem");
  fill(place, error && note(error, actionFor(error)));
  if (error) place.scrollIntoView({ block: "nearest" });
}

function showForm() {
  const onChange = (field) => {
    if (field.of_file || READ_WITH.includes(field.name)) refreshPreview();
    if (tab === "result") showView();
  };
  const names = [...(hasSeveralQueues ? OF_SEVERAL_QUEUES : []), ...TASKS[state.job].main];
  showFields(names, { onChange, onError: showProblem });
}

async function takeFile(promise, job = byId("workspace").hidden ? "staff" : state.job) {
  let file;
  try {
    file = await promise;
  } catch (error) {
    showJob(job);
    return showProblem(error);
  }
  const { reads } = jobForm(job);
  running?.abort();
  useFile(reads, file);
  for (const each of Object.keys(results)) if (jobForm(each).reads === reads) delete results[each];
  comparison = null;
  location.hash = job;
  showJob(job);
}

const refreshPreview = latestOnly(async (isOutOfDate) => {
  if (!currentFile()) return;
  const reading = settings((field) => field.of_file || READ_WITH.includes(field.name));
  const reply = await post("preview", { job: state.job, settings: reading, file: currentFile() }).catch(
    (error) => ({ header: [], sheets: [], queues: [], notes: [error] }),
  );
  if (isOutOfDate()) return;
  seen = reply;
  if (hasSeveralQueues !== seen.queues.length > 1) {
    hasSeveralQueues = !hasSeveralQueues;
    showForm();
  }
  if (tab === "data") showView();
});

function actionFor({ setting }) {
  const field = fieldNamed(setting);
  // The lists beside the cells are the easier way, where they are in view.
  const beside = () =>
    setting.endsWith("_column") ? byId("view").querySelector(".sheet select:not(.known)") : byId(`quick-${setting}`);
  return field && button(`Set ${field.label.toLowerCase()}`, () => (beside() ? beside().focus() : reveal(field)), "link");
}

/** One long job at a time, with a bar and a way to cancel it. */
async function work(name, request, onResult) {
  // A result that is shown already goes on, or its downloads would never come.
  if (!running?.isShown) running?.abort();
  const own = (running = new AbortController());
  const deliver = (result) => {
    own.isShown = name === "run";
    onResult(result);
  };
  const [label, bar] = byId("progress").children;
  const onProgress = (done) => {
    if (running !== own) return;
    label.textContent = done === null ? "Waiting for other jobs…" : "Working…";
    if (done) bar.value = done;
    else bar.removeAttribute("value");
  };
  onProgress(0);
  showProblem(null);
  byId("progress").hidden = false;
  byId("output").scrollIntoView({ block: "start" });
  try {
    await post(name, request, { signal: own.signal, onProgress, onResult: deliver });
  } catch (error) {
    if (!own.signal.aborted) showProblem(error);
    else if (running === own) showProblem({ kind: "assumption", message: "Cancelled." });
  }
  if (running === own) byId("progress").hidden = true;
}

function run(request = { job: state.job, settings: settings(), file: currentFile() }) {
  return work("run", request, (result) => {
    const isNew = !result.request;
    if (isNew) {
      result.request = request;
      result.editor = result.grid && new Grid(request, result.grid, (roster) => run({ ...request, roster }));
      results[request.job] = result;
    }
    if (request.job === state.job && (isNew || tab === "result")) showTab("result");
  });
}

function compare() {
  comparison = null;
  showTab("scenarios");
  if (state.scenarios.length < 2) return;
  const scenarios = Object.fromEntries(state.scenarios.map(({ name, ...request }) => [name, request]));
  work("compare", { scenarios, file: currentFile() }, (result) => {
    comparison = result;
    if (tab === "scenarios") showView();
  });
}

function openScenario({ job, settings: given, roster }) {
  useSettings(job, given);
  location.hash = job;
  showJob(job);
  run({ job, settings: given, roster, file: currentFile() });
}

function showTab(name) {
  const result = results[state.job];
  const tabs = {
    data: "Your data",
    ...(result && { result: "Result" }),
    ...(result?.editor && { grid: "Edit agents" }),
    ...(jobForm().plans && state.scenarios.length > 0 && { scenarios: `Scenarios (${state.scenarios.length})` }),
  };
  tab = name in tabs ? name : result ? "result" : "data";
  const open = (each) => {
    if (each === "scenarios" && !comparison) compare();
    else showTab(each);
    byId(`tab-${each}`).focus();
  };
  const control = ([each, label]) =>
    make("button", { id: `tab-${each}`, role: "tab", "aria-selected": each === tab, onclick: () => open(each) }, label);
  fill(byId("tabs"), Object.entries(tabs).map(control));
  showView();
}

function showView() {
  const focused = document.activeElement.id;
  fill(byId("view"), ...VIEWS[tab](results[state.job]));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

const VIEWS = {
  data() {
    const onChange = () => {
      showProblem(null);
      showForm();
      refreshPreview();
    };
    return seen ? previewView(seen, onChange, actionFor) : [make("p.hint", {}, "Reading…")];
  },
  result(result) {
    const isStale = JSON.stringify(result.request.settings) !== JSON.stringify(settings());
    const stale = { kind: "warning", message: "The settings have changed since this result." };
    const passOn = ([job, label]) => {
      const file = () => ({ name: `${state.job}.csv`, base64: result.downloads.csv });
      const element = button(`${label} →`, () => takeFile(file(), job), "primary");
      element.disabled = !result.downloads;
      return element;
    };
    const isDated = result.request.settings.backtest !== "yes";
    const next = isDated ? Object.entries(TASKS[state.job].next ?? {}).map(passOn) : [];
    return [
      isStale && note(stale, button("Run again", () => run(), "link")),
      ...resultView(result, state.job, ...next, result.grid && keepForm(result.request, compare)),
    ];
  },
  grid: (result) => [result.editor.element],
  scenarios: () => [
    ...scenarioList({ onOpen: openScenario, onChange: compare }),
    ...(comparison ? resultView(comparison, "scenarios") : []),
  ],
};
