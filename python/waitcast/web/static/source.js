// The ways in for a job's main file: dropped, chosen, pasted or the sample.

import { button, byId, fill, make } from "./dom.js";
import { choose, upload } from "./files.js";
import { get } from "./server.js";
import { currentFile, isGiven, state } from "./state.js";
import { TASKS } from "./tasks.js";

const pasted = (text) => ({ name: "Pasted cells", text });

/** `onFile` gets a promise of the file, or of null when it is removed. */
export function listenForFiles(onFile) {
  const isOpen = () => !byId("workspace").hidden;
  const mark = (isOver) => document.body.classList.toggle("dropping", isOver && isOpen());
  // Left alone, a browser would leave the page to show the dropped file.
  document.ondragover = (event) => {
    event.preventDefault();
    mark(true);
  };
  document.ondragleave = () => mark(false);
  document.ondrop = (event) => {
    event.preventDefault();
    mark(false);
    if (event.dataTransfer.files.length) onFile(upload(event.dataTransfer.files[0]));
  };
  document.onpaste = (event) => {
    const text = event.clipboardData.getData("text");
    const isTyping = event.target.closest?.("input, textarea:not(.paste)");
    if (!isOpen() || isTyping || !text.trim().includes("\n")) return;
    event.preventDefault();
    onFile(Promise.resolve(pasted(text)));
  };
}

export function showSource(onFile) {
  const task = TASKS[state.job];
  const file = currentFile();
  const pick = () => choose((chosen) => onFile(upload(chosen)));
  byId("start").hidden = Boolean(file);
  byId("work").hidden = !file;
  fill(byId("source"), file && [make("span.file", {}, file.name), button("Change", () => onFile(Promise.resolve(null)), "link")]);
  fill(
    byId("start"),
    make("div", { id: "start-problem", role: "alert" }),
    make(
      "div.drop",
      {},
      make("h2", {}, `Drop your ${task.file} here`),
      make("p", {}, `An Excel workbook or a CSV file. ${task.needs}`),
      make("div.toolbar", {}, button("Choose a file…", pick, "primary"), button("Try the sample", () => onFile(sample()))),
      make("textarea.paste", { rows: 2, placeholder: "Or copy the cells in Excel, with their headings, and paste them here", "aria-label": "Paste cells" }),
    ),
    make("p.hint.centred", {}, "Your file stays in this tab. The server reads it for each answer, and keeps nothing."),
  );
}

async function sample() {
  const files = await get("samples");
  for (const [job, { samples = [] }] of Object.entries(TASKS)) {
    for (const name of state.job === "forecast" ? [] : samples) {
      const { key } = state.form.jobs[job].fields.find((field) => field.name === name);
      if (!isGiven(state.values[key])) state.values[key] = files[name];
    }
  }
  return files[state.form.jobs[state.job].reads];
}
