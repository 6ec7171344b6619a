// Making elements. Text is always added as text, so that nothing in a user's file becomes markup.

export const byId = (id) => document.getElementById(id);

/** An element. A name with a dash is an attribute, and any other a property. */
export function make(tag, properties = {}, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  for (const [key, value] of Object.entries(properties)) {
    if (key.includes("-") || key === "role") element.setAttribute(key, value);
    else element[key] = value;
  }
  return fill(element, ...children);
}

/** Replaces the children. Those that are false, null or undefined are left out. */
export function fill(element, ...children) {
  element.replaceChildren(...children.flat(2).filter((child) => child || child === 0));
  return element;
}

export function button(label, onclick, look = "") {
  return make(look ? `button.${look}` : "button", { type: "button", onclick }, label);
}

/** `options` are pairs of a value and a label. */
export function select(options, value, properties) {
  const element = make("select", properties, options.map(([each, label]) => new Option(label, each)));
  element.value = options.some(([each]) => each === value) ? value : options[0][0];
  return element;
}

export function tiles(figures) {
  const tile = ({ label, value, remark }) =>
    make("div", {}, make("dt", {}, label), make("dd.value", {}, value), make("dd", {}, remark));
  return make("div.report", {}, make("dl.tiles", {}, figures.map(tile)));
}

/** An assumption, a warning or an error, and perhaps a button that leads to its setting. */
export function note({ kind, message }, action) {
  return make(`p.note.${kind}`, {}, make("span", {}, message), action);
}

/** The one place where text becomes markup: the server has escaped all that came from a user. */
export function report(html) {
  const element = make("div");
  element.innerHTML = html;
  // The address's fragment names the screen, so a link within the report must leave it alone.
  for (const link of element.querySelectorAll('a[href^="#"]')) {
    link.onclick = (event) => {
      event.preventDefault();
      byId(link.hash.slice(1)).scrollIntoView();
    };
  }
  return element;
}
