// "Your data": the first rows as they were read, with a way to correct each guess.

import { make, note, select } from "./dom.js";
import { fieldNamed, jobForm, state } from "./state.js";

const QUICK = {
  date_order: { "": "automatic", dmy: "day/month/year", mdy: "month/day/year", ymd: "year/month/day" },
  aht_unit: { "": "automatic", s: "seconds", min: "minutes", h: "hours", ms: "milliseconds", day: "days" },
  decimal: { "": "automatic", point: "point: 1.5", comma: "comma: 1,5" },
};

/** `onChange` is called after a correction, and `actionFor` gives a note's button. */
export function previewView(seen, onChange, actionFor) {
  const notes = (...kinds) => seen.notes.filter((each) => kinds.includes(each.kind)).map((each) => note(each, actionFor(each)));
  const named = (names, all) => ({ "": all, ...Object.fromEntries(names.map((name) => [name, name])) });
  const isChoice = (name, names) => names.length > 1 || state.values[fieldNamed(name).key];
  const choices = {
    ...(isChoice("sheet", seen.sheets) && { sheet: named(seen.sheets, "automatic") }),
    ...(isChoice("queue", seen.queues) && { queue: named(seen.queues, "all") }),
    ...QUICK,
  };
  const assumed = notes("assumption");
  return [
    notes("error", "warning"),
    seen.header.length > 0 && [
      make("p.hint", {}, `Showing ${seen.rows.length} of ${seen.row_count.toLocaleString("en")} rows. If a column is mistaken, choose what it holds.`),
      make("div.sheet", { tabIndex: 0 }, cells(seen, onChange)),
      make("div.quick", {}, Object.entries(choices).map(([name, labels]) => correction(fieldNamed(name), labels, onChange))),
    ],
    assumed.length > 0 && [make("h2", {}, "What was read and assumed"), ...assumed],
  ];
}

function correction(field, labels, onChange) {
  const id = `quick-${field.name}`;
  const onchange = (event) => {
    state.values[field.key] = event.target.value;
    onChange();
  };
  const control = select(Object.entries(labels), state.values[field.key], { id, onchange });
  return make("div.field", {}, make("label", { htmlFor: id }, field.label), control);
}

function cells(seen, onChange) {
  const row = (tag, texts) => make("tr", {}, texts.map((text) => make(tag, {}, text)));
  const roles = seen.header.map((heading, at) => heading && roleChoice(heading, at, seen.guesses[at], onChange));
  return make(
    "table",
    {},
    make("thead", {}, row("td", roles), row("th", seen.header)),
    make("tbody", {}, seen.rows.map((texts) => row("td", texts))),
  );
}

/** Each choice is kept as "Heading=role", in the setting that the command line uses too. */
function roleChoice(heading, at, guess, onChange) {
  const { key } = fieldNamed("columns");
  const { roles } = jobForm();
  const parts = (pair) => [pair.slice(0, pair.lastIndexOf("=")), pair.slice(pair.lastIndexOf("=") + 1)];
  const pairs = new Map((state.values[key] ?? []).map(parts));
  const onchange = ({ target }) => {
    if (target.value) pairs.set(heading, target.value);
    else pairs.delete(heading);
    state.values[key] = [...pairs].map((pair) => pair.join("="));
    onChange();
  };
  const options = [["", guess ? `${roles[guess]} ✓` : "not recognized"], ["ignore", "ignore it"], ...Object.entries(roles)];
  const properties = { id: `role-${at}`, onchange, "aria-label": `What ${heading} holds` };
  const element = select(options, pairs.get(heading), properties);
  element.classList.toggle("known", Boolean(element.value ? element.value !== "ignore" : guess));
  return element;
}
