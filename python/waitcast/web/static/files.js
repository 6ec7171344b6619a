// Files into and out of the browser. A file is {name, text} or {name, base64}, as in the API.

import { make } from "./dom.js";
import { problem } from "./server.js";
import { state } from "./state.js";

const TABLES = ".csv,.tsv,.txt,.xlsx,.xlsm,.xlsb,.xls,.ods";

/** Opens the browser's own dialog, and calls `onChosen` with its File. */
export function choose(onChosen, accept = TABLES) {
  const input = make("input", { type: "file", accept, onchange: () => onChosen(input.files[0]) });
  input.click();
}

export function upload(file) {
  return new Promise((resolve, reject) => {
    const most = state.form.most_bytes;
    if (file.size > most) {
      return reject(problem(`${file.name} is larger than this server's limit of ${most / 1e6} MB.`));
    }
    const reader = new FileReader();
    reader.onload = () => resolve({ name: file.name, base64: reader.result.split("base64,")[1] ?? "" });
    reader.onerror = () => reject(problem(`${file.name} cannot be read. Close it in Excel, and try again.`));
    reader.readAsDataURL(file);
  });
}

export function download(name, content) {
  const link = make("a", { href: URL.createObjectURL(new Blob([content])), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

export function bytesOf(base64) {
  return Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
}
