import { CellDialog } from "./cell.js";
import { element, quiet } from "./dom.js";
import { Explorer } from "./explorer.js";
import { Gallery } from "./figure.js";
import { Filter } from "./filter.js";
import { distinct, whole } from "./numbers.js";
import { columnsOf } from "./side-by-side.js";
import { Table } from "./table.js";

const settingsPerPage = 15;

/** A sweep's results, for the report and the dashboard. `ViewData.cs` describes what `show` takes. */
export class ResultsView {
  #view;
  #cell;
  #gallery = new Gallery();
  #table = new Table("setting", settingsPerPage);
  #explorer = new Explorer();
  #coverage = element("p");
  #filter = new Filter(() => {
    this.#table.rewind();
    this.#showFiltered();
  });

  /** Fills two elements: one with the sweep's figures, one with its table. `CellDialog` describes the source. */
  constructor(plots, table, source) {
    this.#cell = new CellDialog(source);
    plots?.replaceChildren(this.#gallery.element);
    table.replaceChildren(
      this.#coverage, this.#filter.element, this.#table.element, this.#explorer.element, this.#cell.element);
  }

  /** May be called again with newer results. What the reader has chosen stays. */
  show(view) {
    this.#view = view;
    this.#coverage.replaceChildren(quiet(coverageOf(view)));
    this.#gallery.show(view.figures, view.look, this.#openCell);
    this.#filter.show(view);
    this.#showFiltered();
    this.#openCell(this.#cell.id);
  }

  #showFiltered() {
    const { rows, rivals, score } = this.#filter;
    const indices = distinct(rows.flatMap(row => rivals.map(rival => row.cells[rival.column])));
    const cells = indices.filter(index => index !== null).map(index => this.#view.cells[index]);
    this.#table.show(columnsOf(this.#view, rivals, score, this.#openCell), rows);
    this.#explorer.show(this.#view, cells, score, this.#openCell);
  }

  #openCell = id => {
    const cell = this.#view.cells.find(each => each.id === id);
    if (cell) this.#cell.show(this.#view, cell, this.#filter.score);
    else if (id !== undefined) this.#cell.showGone();
  };
}

const coverageOf = ({ cells, cell_count: total, finished_count: finished }) => [
  finished < total && `Best so far: ${whole(finished)} of ${whole(total)} cells are done.`,
  cells.length < total && `This view holds the first ${whole(cells.length)} cells; ensweep query gives all.`,
  "Green is the least in a row, and a number after + is the excess over it.",
  "Click a heading to sort, and an entry or a point to see its tuning and attempts.",
].filter(Boolean).join(" ");
