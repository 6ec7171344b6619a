// Saving and reopening. The file is a study that the command line reads too, with the data added.

import { download } from "./files.js";
import { problem } from "./server.js";
import { settings, state, useSettings } from "./state.js";
import { TASKS } from "./tasks.js";

const FORMAT = "waitcast study";
const VERSION = 1;

export function saveStudy() {
  const named = (value) => (Array.isArray(value) ? value.map(named) : (value.name ?? value));
  const given = settings();
  const study = {
    format: FORMAT,
    version: VERSION,
    job: state.job,
    settings: Object.fromEntries(Object.entries(given).map(([flag, value]) => [flag, named(value)])),
    app: { settings: given, scenarios: state.scenarios, files: state.files },
  };
  download("study.json", JSON.stringify(study, null, 2));
}

/** Takes a saved study, or a result in JSON. It gives the job. */
export async function openStudy(file) {
  const stored = await file.text().then(JSON.parse).catch(() => null);
  const study = stored?.study ?? stored;
  const isJob = (each) => Object.hasOwn(TASKS, each?.job) && each.settings instanceof Object;
  const { scenarios = state.scenarios, files = state.files, settings: given = study?.settings } = study?.app ?? {};
  const isWhole = Array.isArray(scenarios) && scenarios.every(isJob) && files instanceof Object && given instanceof Object;
  if (study?.format !== FORMAT || !isJob(study) || !isWhole) {
    throw problem(`${file.name} is not a study that this app can open. Choose one made with “Save study”.`);
  }
  if (study.version !== VERSION) throw problem(`${file.name} is from a newer waitcast. Upgrade this one.`);
  Object.assign(state, { scenarios, files, values: {} });
  useSettings(study.job, given);
  return study.job;
}
