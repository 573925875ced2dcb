// The tables of links, sites and risk groups.

const textColumn = (title, text) => ({ title, key: text, cell: text });
const numberColumn = (title, key, cell) => ({ title, className: "number", key, cell });

function nameColumn(title, name, show) {
  const cell = (row) =>
    element("button", { className: "name", title: name(row), onclick: () => show(row) }, name(row));
  return { title, key: name, cell };
}

function linkColumns(network, words, actions) {
  const { links, link_kinds: kinds, risks } = network.data;
  const show = (link) => actions.show(network.ends(link));
  const length = (link) => links.length[link];
  const groups = links.source.map(() => "");
  for (const { name, links: members } of risks) for (const link of members) groups[link] += `, ${name}`;
  return [
    nameColumn("From", (link) => words.site(links.source[link]), show),
    nameColumn("To", (link) => words.site(links.target[link]), show),
    textColumn("Kind", (link) => kinds[links.kind[link]].kind),
    numberColumn(
      "Cost",
      (link) => links.cost[link],
      (link) => links.cost_text[link],
    ),
    links.length && numberColumn("Length", length, (link) => words.length(length(link))),
    risks.length && textColumn("Risk groups", (link) => groups[link].slice(2)),
  ];
}

function portColumn(ports, words) {
  const free = (site) => (ports.allowed[site] ?? 1e9) - ports.used[site];
  const cell = (site) => {
    const gauge = element("i", { className: "gauge", hidden: ports.allowed[site] === null });
    gauge.style.setProperty("--share", `${(100 * ports.used[site]) / (ports.allowed[site] || 1)}%`);
    return element("span", { className: free(site) < 0 ? "over" : "" }, gauge, words.ports(ports, site));
  };
  return { title: `${PORT_TITLES[ports.kind]} used`, key: (site) => -free(site), cell };
}

function siteColumns({ data }, words, actions) {
  const notes = data.sites.name.map(() => []);
  for (const { note, sites } of data.site_notes) for (const site of sites) notes[site].push(note);
  return [
    nameColumn(
      "Site",
      (site) => words.site(site),
      (site) => actions.show([site]),
    ),
    ...data.ports.map((ports) => portColumn(ports, words)),
    data.site_notes.length && textColumn("Notes", (site) => notes[site].join(", ")),
  ];
}

function riskColumns(network, _, actions) {
  const { risks } = network.data;
  const show = (at) =>
    actions.show([...risks[at].sites, ...risks[at].links.flatMap((link) => network.ends(link))]);
  const count = (title, part) =>
    numberColumn(
      title,
      (at) => risks[at][part].length,
      (at) => whole(risks[at][part].length),
    );
  return [
    nameColumn("Risk group", (at) => risks[at].name, show),
    count("Links", "links"),
    count("Sites", "sites"),
  ];
}

/** Build the tables, and return them by the kind of their rows. */
function buildTables(network, state, words, actions) {
  const { data } = network;
  const table = (kind, count, makeColumns) => {
    const failed = (at) => state.failures.some((failure) => alike(failure, { kind, at }));
    const tick = (at) =>
      element("input", {
        type: "checkbox",
        ariaLabel: `Fail ${words.name({ kind, at })}`,
        value: at,
        checked: failed(at),
        onchange: () => actions.toggle({ kind, at }),
      });
    const columns = [
      ...makeColumns(network, words, actions),
      numberColumn("Fail", (at) => -failed(at), tick),
    ];
    const hover = (at) => actions.hover(at === null ? null : { kind, at });
    const list = new List(byId(`${kind}s`), count, columns.filter(Boolean), hover);
    const update = () =>
      list.body.querySelectorAll("input").forEach((box) => (box.checked = failed(+box.value)));
    return { list, update };
  };
  return {
    link: table("link", data.links.source.length, linkColumns),
    site: table("site", network.size, siteColumns),
    risk: table("risk", data.risks.length, riskColumns),
  };
}
