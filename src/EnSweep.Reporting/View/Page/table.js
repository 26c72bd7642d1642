import { button, element, refill } from "./dom.js";
import { whole } from "./numbers.js";

/**
 * A table that sorts by the heading that is clicked, and shows a page at a time. A column has a `heading`, an
 * `entryOf(row)`, and may have a `sortBy(row)`, which gives null for what is to come last, and a `className`.
 */
export class Table {
  #columns = [];
  #rows = [];
  #sorted;
  #direction = 1;
  #page = 0;
  #pageSize;
  #what;
  #table = element("table");
  #pager = element("div", { className: "pager" });

  element = element("div", {}, element("div", { className: "sheet", tabIndex: 0 }, this.#table), this.#pager);

  constructor(what, pageSize) {
    [this.#what, this.#pageSize] = [what, pageSize];
  }

  show(columns, rows) {
    [this.#columns, this.#rows] = [columns, rows];
    this.#draw();
  }

  rewind() {
    this.#page = 0;
  }

  #draw() {
    const total = this.#rows.length;
    this.#page = Math.max(0, Math.min(this.#page, Math.ceil(total / this.#pageSize) - 1));
    const first = this.#page * this.#pageSize;
    const rows = this.#inOrder().slice(first, first + this.#pageSize);
    const rowOf = row => element("tr", {}, this.#columns.map(({ entryOf, className = "" }) =>
      element("td", { className }, entryOf(row))));
    refill(
      this.#table,
      element("thead", {}, element("tr", {}, this.#columns.map(column => this.#headingOf(column)))),
      element("tbody", {}, rows.map(rowOf)));

    const turn = (text, step, disabled) => total > this.#pageSize && button(text, () => {
      this.#page += step;
      this.#draw();
    }, { disabled });
    const range = total > this.#pageSize ? `${whole(first + 1)} to ${whole(first + rows.length)} of ` : "";
    refill(
      this.#pager,
      element("span", { role: "status" }, `${range}${whole(total)} ${this.#what}${total === 1 ? "" : "s"}`),
      turn("Previous", -1, first === 0),
      turn("Next", 1, first + rows.length >= total));
  }

  #inOrder() {
    const sortBy = this.#columns.find(column => column.heading === this.#sorted)?.sortBy;
    const compare = (a, b) => (a === null) - (b === null) || this.#direction * ((a > b) - (a < b));
    return sortBy ? this.#rows.toSorted((a, b) => compare(sortBy(a) ?? null, sortBy(b) ?? null)) : this.#rows;
  }

  #headingOf({ heading, sortBy, className = "" }) {
    const isSorted = heading === this.#sorted;
    const ariaSort = !isSorted ? null : this.#direction > 0 ? "ascending" : "descending";
    return element("th", { scope: "col", className, ariaSort }, !sortBy ? heading : button(heading, () => {
      [this.#sorted, this.#direction, this.#page] = [heading, isSorted ? -this.#direction : 1, 0];
      this.#draw();
    }));
  }
}
