// The lists of links and sites. They sort and filter all rows, but build only the first few hundred.

const PAGE_OF_ROWS = 200;
const collator = new Intl.Collator(undefined, { numeric: true });

class List {
  /** A column has a title, a key(row) to sort by and a cell(row); rows are numbers below `count`. */
  constructor(section, count, columns, { words, hover }) {
    Object.assign(this, { columns, words, hover, rows: [...Array(count).keys()], shown: PAGE_OF_ROWS });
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
    const rows = wanted
      ? this.rows.filter((row) => this.words(row).toLowerCase().includes(wanted))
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

/** Build both lists, and return a function that brings their tick boxes up to date. */
function buildLists(network, actions) {
  const { links, sites, ports, designed } = network.data;
  const named = (title, siteOf, shown) => ({
    title,
    key: (row) => sites.name[siteOf(row)],
    cell: (row) =>
      element(
        "button",
        { className: "plain", title: "Show on the map", onclick: () => actions.show(shown(row)) },
        sites.name[siteOf(row)],
      ),
  });
  const failing = (kind, failed) => ({
    title: "Failed",
    className: "number",
    key: (row) => Number(!failed.has(row)),
    cell: (row) =>
      element("input", {
        type: "checkbox",
        ariaLabel: "Failed",
        value: row,
        checked: failed.has(row),
        onchange: () => actions.toggle({ [kind]: row }),
      }),
  });
  const portColumn = (kind) => ({
    title: `${PORT_TITLES[kind.kind]} used`,
    key: (site) => kind.used[site],
    cell: (site) => {
      const gauge = element("i", { className: "gauge", hidden: kind.allowed[site] === null });
      gauge.style.setProperty("--share", `${(100 * kind.used[site]) / (kind.allowed[site] || 1)}%`);
      return element(
        "span",
        { className: overLimit(kind, site) ? "over" : "" },
        gauge,
        portsText(kind, site),
      );
    },
  });
  const ends = (link) => [links.source[link], links.target[link]];
  const kindOf = (link) => (links.existing[link] ? "existing" : "new");
  const linkColumns = [
    named("From", (link) => links.source[link], ends),
    named("To", (link) => links.target[link], ends),
    {
      title: "Kind",
      key: kindOf,
      cell: (link) => element("span", { className: `kind-${kindOf(link)}` }, kindOf(link)),
    },
    {
      title: "Cost",
      className: "number",
      key: (link) => links.cost[link],
      cell: (link) => links.costText[link],
    },
  ];
  const siteColumns = [
    named(
      "Site",
      (site) => site,
      (site) => [site],
    ),
    ...ports.map(portColumn),
  ];
  const lists = [
    [
      "link",
      links.source.length,
      linkColumns,
      network.failedLinks,
      (link) => `${linkName(network.data, link)} ${kindOf(link)}`,
    ],
    ["site", network.size, siteColumns, network.failedSites, (site) => sites.name[site]],
  ].map(([kind, count, columns, failed, words]) => {
    const hover = (row) => actions.hover(row === null ? null : { [kind]: row });
    const all = designed ? [...columns, failing(kind, failed)] : columns;
    return [new List(byId(`${kind}s`), count, all, { words, hover }), failed];
  });
  return () => {
    for (const [list, failed] of lists) {
      for (const box of list.body.querySelectorAll("input")) box.checked = failed.has(Number(box.value));
    }
  };
}
