// A table that sorts and filters all its rows, but builds only the first few hundred.

const PAGE_OF_ROWS = 200;
const collator = new Intl.Collator(undefined, { numeric: true });

class List {
  /** A column has a title, a key(row) to sort by and a cell(row); rows are numbers below `count`. */
  constructor(section, count, columns, hover) {
    Object.assign(this, { columns, hover, rows: indices(count), shown: PAGE_OF_ROWS });
    this.filter = element("input", {
      type: "search",
      placeholder: "Filter",
      ariaLabel: "Filter",
      oninput: () => this.render(),
    });
    this.headings = columns.map((column, i) =>
      element(
        "th",
        { className: column.className ?? "" },
        element("button", { onclick: () => this.sortBy(i) }, column.title),
      ),
    );
    this.body = element("tbody", { onmouseleave: () => hover(null) });
    this.count = element("small", {});
    this.more = element("button", { className: "more", onclick: () => this.showMore() }, "Show more");
    const table = element("table", {}, element("thead", {}, element("tr", {}, ...this.headings)), this.body);
    this.scroller = element("div", { className: "scroll" }, table, this.more);
    section.querySelector("h2").append(this.count);
    section.append(this.filter, this.scroller);
    section.hidden = !count;
    this.render();
  }

  /** Show only the rows with this text. */
  narrow(text) {
    this.filter.value = text;
    this.render();
    this.scroller.scrollIntoView({ block: "center" });
  }

  showMore() {
    this.shown *= 3;
    this.render();
  }

  sortBy(index) {
    const descending = this.headings[index].getAttribute("aria-sort") === "ascending";
    for (const heading of this.headings) heading.removeAttribute("aria-sort");
    this.headings[index].setAttribute("aria-sort", descending ? "descending" : "ascending");
    const { key } = this.columns[index];
    const compare = (a, b) => (typeof a === "string" ? collator.compare(a, b) : a - b);
    this.rows.sort((a, b) => (descending ? -1 : 1) * compare(key(a), key(b)));
    this.scroller.scrollTop = 0;
    this.render();
  }

  render() {
    const wanted = this.filter.value.trim().toLowerCase();
    const holds = (value) => typeof value === "string" && value.toLowerCase().includes(wanted);
    const rows = wanted
      ? this.rows.filter((row) => this.columns.some(({ key }) => holds(key(row))))
      : this.rows;
    const line = (row) => {
      const cells = this.columns.map((column) =>
        element("td", { className: column.className ?? "" }, column.cell(row)),
      );
      return element("tr", { onmouseenter: () => this.hover(row) }, ...cells);
    };
    const lines = document.createDocumentFragment();
    for (const row of rows.slice(0, this.shown)) lines.append(line(row));
    this.body.replaceChildren(lines);
    this.count.textContent = wanted
      ? `${whole(rows.length)} of ${whole(this.rows.length)}`
      : whole(rows.length);
    this.more.hidden = rows.length <= this.shown;
  }
}
