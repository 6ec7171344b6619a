// The form's controls, made from the server's table of settings.

import { button, byId, fill, make, select } from "./dom.js";
import { choose, upload } from "./files.js";
import { isGiven, jobForm, state } from "./state.js";

/** Shows the settings named in `mainNames`, and folds the others away by section. */
export function showFields(mainNames, listener) {
  const { fields } = jobForm();
  const main = mainNames.flatMap((name) => fields.filter((field) => field.name === name));
  const open = [...byId("more-fields").querySelectorAll("details[open]")].map((each) => each.title);
  const section = (title) => {
    const members = fields.filter((field) => field.section === title && !main.includes(field));
    const summary = make("summary", {}, title, make("span.count"));
    const controls = members.map((field) => labelled(field, listener));
    return members.length > 0 && make("details", { title, open: open.includes(title) }, summary, controls);
  };
  fill(byId("main-fields"), main.map((field) => labelled(field, listener)));
  fill(byId("more-fields"), state.form.sections.map(section));
  countGiven();
}

/** Opens the way to a setting, and puts the cursor in it. */
export function reveal(field) {
  const control = byId(`field-${field.key}`);
  for (let fold = control.closest("details"); fold; fold = fold.parentElement.closest("details")) {
    fold.open = true;
  }
  control.scrollIntoView({ block: "center" });
  control.focus();
}

/** A folded section shows how many of its settings are given, so that none acts unseen. */
function countGiven() {
  for (const fold of [byId("more"), ...byId("more-fields").children]) {
    const count = fold.querySelectorAll(".given").length;
    fold.querySelector("summary").dataset.count = count ? `${count} set` : "";
  }
}

function labelled(field, listener) {
  const id = `field-${field.key}`;
  const element = make("div.field");
  const set = (value) => {
    state.values[field.key] = value;
    element.classList.toggle("given", isGiven(value));
    countGiven();
    listener.onChange(field);
  };
  element.classList.toggle("given", isGiven(state.values[field.key]));
  const properties = { id, "aria-describedby": `${id}-help` };
  const control = field.takes_file ? fileControl : field.choices.length ? choiceControl : textControl;
  return fill(
    element,
    make("label", { htmlFor: id }, field.label),
    control(field, properties, set, listener),
    make("small", { id: `${id}-help` }, field.help.replace(/(Repeatable|May be repeated)\./, "One on each line.")),
  );
}

function choiceControl(field, properties, set) {
  const others = field.choices.filter((each) => each !== field.default).map((each) => [each, each]);
  const onchange = (event) => set(event.target.value);
  return select([["", field.default || "automatic"], ...others], state.values[field.key], { ...properties, onchange });
}

function textControl(field, properties, set) {
  const texts = [state.values[field.key] ?? []].flat().filter((each) => typeof each === "string");
  const read = ({ value }) => (field.repeats ? value.split("\n").map((line) => line.trim()).filter(Boolean) : value.trim());
  return make(field.repeats ? "textarea" : "input", {
    ...properties,
    value: texts.join("\n"),
    rows: Math.max(texts.length, 1),
    placeholder: field.default || (field.example && `e.g. ${field.example}`),
    spellcheck: false,
    oninput: (event) => set(read(event.target)),
  });
}

/** Some settings take text or a file, such as a country or a list of holidays. */
function fileControl(field, properties, set, listener) {
  const element = make("span.row");
  const use = (file) => {
    set(field.repeats ? [file].filter(Boolean) : file);
    show();
    byId(properties.id).focus();
  };
  const pick = () => choose((chosen) => upload(chosen).then(use, listener.onError));
  const show = () => {
    const file = [state.values[field.key]].flat().find((each) => each?.name);
    const action = file ? button("Remove", () => use(null), "link") : button("Choose a file…", pick);
    const text = !file && field.takes_text && textControl(field, properties, set);
    if (!text) action.id = properties.id;
    fill(element, text, file && make("span.file", {}, file.name), action);
  };
  show();
  return element;
}
