// "Edit agents": the roster as a sheet of times by days, scored again after each change.

import { button, fill, make, note, select, tiles } from "./dom.js";
import { latestOnly, post } from "./server.js";

const DAYS_A_PAGE = 7;
const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], Enter: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

export class Grid {
  /** `request` gave the plan, and `onAccept` gets the edited roster. */
  constructor(request, planned, onAccept) {
    Object.assign(this, { request, planned, scored: planned, rosters: structuredClone(planned.rosters), page: 0 });
    const groups = Object.keys(planned.rosters);
    this.group = groups[0];
    const onchange = ({ target }) => {
      this.group = target.value;
      this.layOut();
    };
    const groupChoice = select(groups.map((name) => [name, `Group: ${name}`]), this.group, { onchange, "aria-label": "Group" });
    this.totals = make("div.totals", { role: "status" });
    this.sheet = make("div.sheet.grid");
    this.pages = make("span.row");
    this.accept = button("Make the report of these agents", () => onAccept(structuredClone(this.agents)), "primary");
    this.undo = button("Undo my changes", () => this.reset());
    this.element = make(
      "div",
      {},
      this.totals,
      make("p.hint", {}, "Type the agents scheduled, or paste a block from Excel. Arrow keys move, and + and − add or remove one. Beside each is its service level, in red where a target is missed."),
      make("div.toolbar", {}, groups.length > 1 && groupChoice, this.accept, this.undo, this.pages),
      this.sheet,
    );
    this.rescore = latestOnly((isOutOfDate) => this.score(isOutOfDate));
    this.layOut();
  }

  get isEdited() {
    return JSON.stringify(this.rosters) !== JSON.stringify(this.planned.rosters);
  }

  /** That of the group in view. */
  get roster() {
    return this.rosters[this.group];
  }

  /** As the server takes them: by group, unless there is only a lone queue's roster. */
  get agents() {
    return this.rosters[""] ?? this.rosters;
  }

  get days() {
    return this.scored.days.slice(this.page * DAYS_A_PAGE, (this.page + 1) * DAYS_A_PAGE);
  }

  reset() {
    this.rosters = structuredClone(this.planned.rosters);
    this.layOut();
    this.rescore();
  }

  async score(isOutOfDate) {
    this.element.ariaBusy = true;
    try {
      const request = { ...this.request, roster: this.agents };
      const scored = this.isEdited ? (await post("score", request)).grid : this.planned;
      if (isOutOfDate()) return;
      this.scored = scored;
      this.showService();
    } catch (error) {
      fill(this.totals, note(error));
    }
    this.element.ariaBusy = false;
  }

  layOut() {
    // When the clocks go back a time comes twice in one day, and each gets a line of its own.
    const columns = this.days.map((day) => {
      const byTime = new Map();
      for (const cell of day.cells) byTime.set(byTime.has(cell.time) ? `${cell.time} again` : cell.time, cell);
      return byTime;
    });
    const times = [...new Set(columns.flatMap((column) => [...column.keys()]))].sort();
    this.boxes = new Map();
    this.places = times.map((time, line) =>
      columns.map((column, at) => column.has(time) && this.box(column.get(time), this.days[at], line, at)),
    );
    const cell = (box) => (box ? box.parentElement : make("td.closed"));
    const line = (time, at) => make("tr", {}, make("th", { scope: "row" }, time), this.places[at].map(cell));
    this.headings = this.days.map(() => make("th", { scope: "col" }));
    const head = make("thead", {}, make("tr", {}, make("td"), this.headings));
    fill(this.sheet, make("table", {}, head, make("tbody", {}, times.map(line))));
    this.showPages();
    this.showService();
  }

  box(cell, day, line, column) {
    const box = make("input", {
      value: this.roster[cell.row],
      inputMode: "numeric",
      title: `${cell.calls} calls`,
      "aria-label": `Agents, ${day.name} ${cell.time}`,
      onfocus: () => box.select(),
      oninput: () => this.read(box, cell.row),
      onblur: () => this.write(box, this.roster[cell.row]),
      onkeydown: (event) => this.onKey(event, cell.row, line, column),
      onpaste: (event) => this.onPaste(event, line, column),
    });
    make("td", {}, box, make("small"));
    this.boxes.set(cell.row, box);
    return box;
  }

  write(box, text) {
    box.value = text;
    box.oninput();
  }

  read(box, row) {
    const isNumber = /^\d+([.,]\d+)?$/.test(box.value.trim());
    const agents = Number(box.value.replace(",", "."));
    box.ariaInvalid = !isNumber;
    if (!isNumber || agents === this.roster[row]) return;
    this.roster[row] = agents;
    this.rescore();
  }

  onKey(event, row, line, column) {
    const step = { "+": 1, "=": 1, "-": -1 }[event.key];
    if (event.ctrlKey || event.metaKey || !(step || MOVES[event.key])) return;
    event.preventDefault();
    if (step) return this.write(event.target, Math.max(this.roster[row] + step, 0));
    const [down, across] = MOVES[event.key];
    let next = false;
    while (next === false) next = this.places[(line += down)]?.[(column += across)];
    next?.focus();
  }

  onPaste(event, line, column) {
    event.preventDefault();
    const lines = event.clipboardData.getData("text").trimEnd().split(/\r?\n/);
    for (const [down, texts] of lines.entries()) {
      for (const [across, text] of texts.split("\t").entries()) {
        const box = this.places[line + down]?.[column + across];
        if (box && text.trim()) this.write(box, text.trim());
      }
    }
  }

  showPages() {
    const count = Math.ceil(this.scored.days.length / DAYS_A_PAGE);
    const turn = (label, step) =>
      button(label, () => {
        this.page = (this.page + step + count) % count;
        this.layOut();
        this.pages.children[step + 1].focus();
      });
    fill(this.pages, count > 1 && [turn("Earlier", -1), make("span", {}, `${this.page + 1} of ${count}`), turn("Later", 1)]);
  }

  showService() {
    const was = (tile) => this.planned.tiles.find(({ label }) => label === tile.label)?.value;
    const compared = (tile) => ({ ...tile, remark: this.isEdited ? `was ${was(tile) ?? "none"}` : "as it stands" });
    fill(this.totals, tiles(this.scored.tiles.map(compared)), this.scored.caveat && make("small", {}, this.scored.caveat));
    this.accept.disabled = this.undo.disabled = !this.isEdited;
    for (const [at, day] of this.days.entries()) {
      const [weekday, ...date] = day.name.split(/ (?=\d{4}-)/);
      fill(this.headings[at], weekday, make("small", {}, date), make("small", {}, day.level));
      for (const { row, level, missed } of day.cells) {
        const box = this.boxes.get(row);
        box.nextSibling.textContent = missed ? `▾${level}` : level;
        box.parentElement.classList.toggle("missed", missed);
        box.classList.toggle("edited", this.roster[row] !== this.planned.rosters[this.group][row]);
      }
    }
  }
}
