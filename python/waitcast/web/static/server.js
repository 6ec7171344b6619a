// Talking to the server. Every failure is thrown as a note: {kind, message, setting}.

import { byId } from "./dom.js";

const UNREACHABLE = "The server cannot be reached. Check that waitcast serve is still running.";

export const problem = (message) => ({ kind: "error", message });

export async function get(name) {
  return (await request(name, {})).json();
}

/** Runs a job, and gives its results merged into one. Aborting `signal` cancels it. */
export async function post(name, body, { signal, onProgress, onResult } = {}) {
  const headers = { "Content-Type": "application/json" };
  const response = await request(name, { method: "POST", body: JSON.stringify(body), headers, signal });
  const merged = {};
  try {
    for await (const event of events(response)) {
      if (event.error) throw event.error;
      if (!event.result) onProgress?.(event.progress);
      else {
        Object.assign(merged, event.result);
        onResult?.(merged);
      }
    }
  } catch (error) {
    throw error.kind ? error : problem(UNREACHABLE);
  }
  return merged;
}

/**
 * For work that follows typing: calls that come while one runs become a single later one.
 * `work` gets a function that tells whether its answer is already out of date.
 */
export function latestOnly(work) {
  let isRunning = false;
  let isDue = false;
  return async () => {
    isDue = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isDue) {
        isDue = false;
        await work(() => isDue);
      }
    } finally {
      isRunning = false;
    }
  };
}

async function request(name, options) {
  for (;;) {
    const token = sessionStorage.getItem("token");
    const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
    const response = await fetch(`app/${name}`, { ...options, headers }).catch(() => {
      throw problem(UNREACHABLE);
    });
    if (response.ok) return response;
    if (response.status !== 401) {
      throw await response.json().catch(() => problem(`The server refused (${response.status}).`));
    }
    await askForToken(Boolean(token));
  }
}

function askForToken(wasWrong) {
  const dialog = byId("token");
  if (wasWrong) dialog.querySelector("small").textContent = "That token is wrong. Try again.";
  if (!dialog.open) dialog.showModal();
  return new Promise((resolve) => {
    const done = () => resolve(sessionStorage.setItem("token", byId("token-text").value.trim()));
    dialog.addEventListener("close", done, { once: true });
  });
}

/** The reply has a line of JSON for each event. */
async function* events(response) {
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let pending = "";
  for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
    const [rest, ...lines] = chunk.value.split("\n");
    pending += rest;
    for (const line of lines) {
      yield JSON.parse(pending);
      pending = line;
    }
  }
}
