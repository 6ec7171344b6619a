// All that the user has given. It lives in this tab alone: the server keeps none of it.

export const state = {
  form: null, // The server's description of each job's settings.
  job: "staff",
  files: {}, // By what they hold: "forecast" or "history".
  values: {}, // By a field's key: text, a file, or a list of either.
  scenarios: [], // Each has a name, a job, settings, and perhaps a roster from the grid.
};

export const jobForm = (job = state.job) => state.form.jobs[job];
export const currentFile = () => state.files[jobForm().reads];
export const fieldNamed = (name) => jobForm().fields.find((field) => field.name === name);

export const isGiven = (value) => Boolean(value) && value.length !== 0;

/** The job's settings, by their names in the API. */
export function settings(isWanted = () => true) {
  const given = jobForm().fields.filter((field) => isWanted(field) && isGiven(state.values[field.key]));
  return Object.fromEntries(given.map((field) => [field.flag, state.values[field.key]]));
}

/** Makes these the job's settings, and clears its others. */
export function useSettings(job, given) {
  const asValue = (value) => {
    if (typeof value === "boolean") return value ? "yes" : "no";
    return typeof value === "number" ? String(value) : value;
  };
  for (const field of jobForm(job).fields) {
    const values = [given[field.flag] ?? []].flat().map(asValue);
    // A study from the command line only names its files.
    const usable = values.filter((value) => (typeof value === "string" ? field.takes_text : field.takes_file));
    state.values[field.key] = field.repeats ? usable : usable.length === 1 ? usable[0] : "";
  }
}

/** For a sample: the files that go with it, by their settings' names. */
export const companions = new WeakMap();

/** How the last file was read, and a sample's other files, say nothing about a new one. */
export function useFile(holds, file) {
  const [before, after] = [state.files[holds], file].map((each) => companions.get(each) ?? {});
  state.files[holds] = file;
  for (const job of Object.values(state.form.jobs).filter((each) => each.reads === holds)) {
    for (const { key, name, of_file } of job.fields) {
      if (of_file || state.values[key] === before[name]) delete state.values[key];
      if (after[name] && !isGiven(state.values[key])) state.values[key] = after[name];
    }
  }
}
