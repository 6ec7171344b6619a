// The ways in for a job's main file: dropped, chosen, pasted or the sample.

import { button, byId, fill, make } from "./dom.js";
import { choose, upload } from "./files.js";
import { get } from "./server.js";
import { companions, currentFile, state } from "./state.js";
import { TASKS } from "./tasks.js";

/** `onFile` gets the file or a promise of it, or null when it is removed. */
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
    onFile({ name: "Pasted cells", text });
  };
}

export function showSource(onFile) {
  const task = TASKS[state.job];
  const file = currentFile();
  const pick = () => choose((chosen) => onFile(upload(chosen)));
  const tries = Object.entries(task.samples).map(([name, label]) => button(label, () => onFile(sample(name))));
  byId("start").hidden = Boolean(file);
  byId("work").hidden = !file;
  fill(byId("source"), file && [make("span.file", {}, file.name), button("Change", () => onFile(null), "link")]);
  fill(
    byId("start"),
    make("div", { id: "start-problem", role: "alert" }),
    make(
      "div.drop",
      {},
      make("h2", {}, `Drop your ${task.file} here`),
      make("p", {}, `An Excel workbook or a CSV file. ${task.needs}`),
      make("div.toolbar", {}, button("Choose a file…", pick, "primary"), tries),
      make("textarea.paste", { rows: 2, placeholder: "Or copy the cells in Excel, with their headings, and paste them here", "aria-label": "Paste cells" }),
    ),
    make("p.hint.centred", {}, "The server reads your file for each answer, and keeps no copy."),
  );
}

async function sample(name) {
  const { file, settings } = (await get("samples"))[name];
  companions.set(file, settings);
  return file;
}
