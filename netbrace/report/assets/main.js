// The state of the report, and the wiring between its parts.

const MOST_SUGGESTIONS = 30;

const data = JSON.parse(byId("data").textContent);
const network = new Network(data);
const state = { mode: "failures", ends: [null, null], paths: [], damage: { sites: [] }, hover: null };
const endInputs = [byId("from"), byId("to")];

const actions = {
  toggle({ site, link }) {
    const [failed, item] = site === undefined ? [network.failedLinks, link] : [network.failedSites, site];
    if (!failed.delete(item)) failed.add(item);
    refresh();
  },
  restore() {
    network.failedSites.clear();
    network.failedLinks.clear();
    refresh();
  },
  show(sites) {
    byId("stage").scrollIntoView({ block: "nearest" });
    viewport.show(sites);
    if (sites.length === 1) actions.hover({ site: sites[0] });
  },
  hover(target) {
    if (target?.site === state.hover?.site && target?.link === state.hover?.link) return;
    state.hover = target;
    map.redraw();
  },
};

const viewport = new Viewport(byId("map"), data.sites, {
  moved() {
    byId("tooltip").hidden = true;
    map.redraw();
  },
  pointed: (x, y) => point(map.pick(x, y, state.mode === "failures"), x, y),
  left: () => point(null),
  clicked(x, y) {
    const target = data.designed && map.pick(x, y, state.mode === "failures");
    if (!target) return;
    if (state.mode === "failures") actions.toggle(target);
    else pickEnd(target.site);
  },
});
const map = new MapView(network, state, viewport);
const panel = new Panel(network, state, actions);
const updateLists = buildLists(network, actions);

function refresh() {
  const [from, to] = state.ends;
  const traced = state.mode === "paths" && from !== null && to !== null && from !== to;
  state.paths = traced ? disjointPaths(network, from, to) : [];
  if (data.designed) state.damage = network.damage();
  panel.render();
  updateLists();
  map.redraw();
}

/** A click completes the pair, or else starts a new one. */
function pickEnd(site) {
  const [from, to] = state.ends;
  if ((from === null) === (to === null)) state.ends = [site, null];
  else if (!state.ends.includes(site)) state.ends = [from ?? site, to ?? site];
  state.ends.forEach((end, i) => {
    endInputs[i].value = data.sites.name[end] ?? "";
    endInputs[i].removeAttribute("aria-invalid");
  });
  refresh();
}

function describe({ site, link }) {
  if (site === undefined) {
    return [
      linkName(data, link),
      data.links.existing[link] ? "Existing link" : `New link, cost ${data.links.costText[link]}`,
    ];
  }
  const ports = data.ports.map((kind) => `${PORT_TITLES[kind.kind]} used: ${portsText(kind, site)}`);
  return [data.sites.name[site], ...ports];
}

function point(target, x, y) {
  const tooltip = byId("tooltip");
  actions.hover(target);
  tooltip.hidden = !target;
  byId("map").classList.toggle("pointing", Boolean(target) && data.designed);
  if (!target) return;
  const [name, ...facts] = describe(target);
  tooltip.replaceChildren(element("b", {}, name), ...facts.map(paragraph));
  const beside = (at, size, room) => `${Math.max(0, at + 16 + size > room ? at - 16 - size : at + 16)}px`;
  tooltip.style.left = beside(x, tooltip.offsetWidth, viewport.width);
  tooltip.style.top = beside(y, tooltip.offsetHeight, viewport.height);
}

/** Suggest names as they are typed, and tell `chosen` the site named, or null. */
function acceptSiteName(input, chosen) {
  const names = data.sites.name;
  input.addEventListener("input", () => {
    const typed = input.value.trim();
    const lower = typed.toLowerCase();
    const like = names.filter((name) => name.toLowerCase().includes(lower)).slice(0, MOST_SUGGESTIONS);
    byId("suggestions").replaceChildren(...like.map((value) => element("option", { value })));
    const site = names.includes(typed)
      ? names.indexOf(typed)
      : names.findIndex((name) => name.toLowerCase() === lower);
    input.setAttribute("aria-invalid", Boolean(typed) && site < 0);
    chosen(site < 0 ? null : site);
  });
}

acceptSiteName(byId("find"), (site) => site === null || actions.show([site]));
endInputs.forEach((input, i) =>
  acceptSiteName(input, (site) => {
    state.ends[i] = site;
    refresh();
  }),
);
for (const mode of ["failures", "paths"]) {
  byId(`mode-${mode}`).onclick = () => {
    state.mode = mode;
    refresh();
  };
}
byId("zoom-in").onclick = () => viewport.zoom(1.6);
byId("zoom-out").onclick = () => viewport.zoom(1 / 1.6);
byId("zoom-fit").onclick = () => viewport.fit();
byId("show-candidates").onchange = byId("show-names").onchange = () => map.redraw();

function repaint() {
  drawLegend(data);
  viewport.resize();
  map.draw();
}

refresh();
repaint();
new ResizeObserver(() => viewport.resize()).observe(byId("stage"));
matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", repaint);

// For tests, and for the browser's console.
window.netbrace = { network, state, viewport, map, disjointPaths };
