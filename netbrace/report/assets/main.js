// The wiring between the parts of the report.

const data = embedded("design");
const words = new Words(data);
const network = new Network(data);
const demand = new Demand(network);
const detours = new Detours(demand);
const state = new State(detours);
const endInputs = [byId("from"), byId("to")];

const actions = {
  toggle(failure) {
    state.toggle(failure);
    refresh();
  },
  /** Let just these failures happen, and show what they do. */
  fail(failures) {
    state.failures = failures;
    if (failures.length) state.mode = "failures";
    refresh();
    if (!failures.length) return;
    byId("stage").scrollIntoView({ block: "nearest" });
    const sites = state.scene();
    const plain =
      map.painter?.room >= ROOM_FOR_NAMES && sites.every((site) => viewport.overlaps(site, site, -5));
    if (!plain) viewport.show(sites);
  },
  show(sites) {
    byId("stage").scrollIntoView({ block: "nearest" });
    viewport.show(sites);
    if (sites.length === 1) map.point({ kind: "site", at: sites[0] });
  },
  hover: (target) => map.point(target),
};

const viewport = new Viewport(byId("map"), data, {
  moved() {
    showTooltip(null);
    map.moved();
  },
  pointed: (x, y) => point(map.pick(x, y, state.mode === "failures"), x, y),
  left: () => point(null),
  clicked(x, y) {
    const target = data.designed && map.pick(x, y, state.mode === "failures");
    if (!target) return;
    if (state.mode === "failures") return actions.toggle(target);
    state.pick(target.at);
    state.pair.forEach((end, i) =>
      Object.assign(endInputs[i], { value: words.site(end) ?? "", ariaInvalid: null }),
    );
    refresh();
  },
});
const map = new MapView(network, viewport, embedded("outlines"));
const panel = new Panel(detours, state, words, actions);
const failureList = new FailureList(detours, state, words, actions);
const tables = buildTables(network, state, words, actions);

function refresh() {
  state.derive();
  if (data.designed) panel.render();
  failureList.mark();
  for (const table of Object.values(tables)) table.update();
  map.show(mapLayers(network, state, words));
}

function point(target, x, y) {
  map.point(target);
  showTooltip(target, x, y, words);
  byId("map").classList.toggle("pointing", Boolean(target) && data.designed);
}

acceptSiteName(byId("find"), data.sites.name, (site) => site === null || actions.show([site]));
endInputs.forEach((input, i) =>
  acceptSiteName(input, data.sites.name, (site) => {
    state.pair[i] = site;
    refresh();
  }),
);
for (const mode of ["failures", "paths"]) {
  byId(`mode-${mode}`).onclick = () => {
    state.mode = mode;
    refresh();
  };
}
for (const chip of document.querySelectorAll("[data-sites]"))
  chip.onclick = () => actions.show(JSON.parse(chip.dataset.sites));
for (const button of document.querySelectorAll("#full button"))
  Object.assign(button, { disabled: false, onclick: () => tables.site.list.narrow("no port left") });
if (demand.hubs.length) byId("from").placeholder = "Any hub";
const [wide, tall] = data.frame.high.map((high, axis) => high - data.frame.low[axis]);
document.body.style.setProperty("--tallness", Math.max(0.3, Math.min(tall / wide || 1, 2)));
byId("zoom-in").onclick = () => viewport.zoom(1.6);
byId("zoom-out").onclick = () => viewport.zoom(1 / 1.6);
byId("zoom-fit").onclick = () => viewport.fit();
byId("show-risks").parentNode.hidden = !data.risks.length;
byId("show-candidates").parentNode.hidden = !data.candidates.source.length;
byId("switches").onchange = refresh;
matchMedia("screen and (prefers-color-scheme: dark)").addEventListener("change", refresh);

refresh();
viewport.resize();
new ResizeObserver(() => viewport.resize()).observe(byId("stage"));
if (data.designed) failureList.ranking.run();

// For tests, and for the browser's console.
window.netbrace = { data, network, demand, detours, state, viewport, map, failureList, disjointPaths };
