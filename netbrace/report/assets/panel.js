// The panel beside the map: what the failures do, the paths of a pair, or why there is no design.

const MOST_CHIPS = 40;

function verdict(good, headline, detail) {
  return element(
    "div",
    { id: "verdict", className: good ? "good" : "bad" },
    element("b", {}, headline),
    detail,
  );
}

/** Buttons for [text, action] pairs. */
function chips(className, items) {
  const buttons = items.slice(0, MOST_CHIPS).map(([text, onclick]) => element("button", { onclick }, text));
  const rest =
    items.length > MOST_CHIPS ? [element("small", {}, `and ${whole(items.length - MOST_CHIPS)} more`)] : [];
  return element("div", { className: `chips ${className}` }, ...buttons, ...rest);
}

const paragraph = (text) => element("p", {}, text);
const titled = (title, className, items) =>
  items.length ? [element("h3", {}, title), chips(className, items)] : [];

class Panel {
  /** `actions` can show(sites), toggle({site} or {link}) and restore(). */
  constructor(network, state, actions) {
    Object.assign(this, { network, state, actions, data: network.data });
  }

  render() {
    const { mode } = this.state;
    byId("tools").hidden = !this.data.designed;
    byId("pair").hidden = mode !== "paths";
    for (const name of ["failures", "paths"])
      byId(`mode-${name}`).setAttribute("aria-pressed", mode === name);
    const answer = !this.data.designed ? this.witness() : mode === "paths" ? this.paths() : this.failures();
    byId("answer").replaceChildren(...answer);
    byId("failed").replaceChildren(...this.failed());
  }

  siteChip(site, suffix = "") {
    return [this.data.sites.name[site] + suffix, () => this.actions.show([site])];
  }

  pairChip([source, target]) {
    return [pairName(this.data, source, target), () => this.actions.show([source, target])];
  }

  failed() {
    const { network, data, actions } = this;
    const items = [
      ...[...network.failedSites].map((site) => [data.sites.name[site], () => actions.toggle({ site })]),
      ...[...network.failedLinks].map((link) => [linkName(data, link), () => actions.toggle({ link })]),
    ];
    const restore = element("button", { id: "restore", onclick: actions.restore }, "Restore all");
    return items.length ? [element("h3", {}, "Failed", restore), chips("lost", items)] : [];
  }

  failures() {
    const { total, sites, pairs } = this.state.damage;
    const { root } = this.data;
    const noun = pairs ? "pair" : this.data.sites.member.includes(0) ? "terminal" : "site";
    const lost = (pairs ?? sites).length;
    const how =
      root !== null
        ? `reached from ${this.data.sites.name[root]}`
        : this.data.directed && !pairs
          ? "connected both ways"
          : "connected";
    const detail = `${whole(total - lost)} of ${counted(total, `working ${noun}`)} ${total === 1 ? "is" : "are"} ${how}.`;
    const cutOff = pairs
      ? pairs.map((pair) => this.pairChip(pair))
      : sites.map((site) => this.siteChip(site));
    return [
      verdict(!lost, lost ? `${counted(lost, noun)} cut off` : "All connected", detail),
      paragraph(this.expectation()),
      ...titled("Cut off", "apart", cutOff),
    ];
  }

  /** Say how the failures so far compare with those that the problem asks the design to survive. */
  expectation() {
    const { failedSites, failedLinks } = this.network;
    const { requirements, k, connectivity, root } = this.data;
    const failures = failedSites.size + failedLinks.size;
    const needs = requirements ? requirements.map((row) => row[2]).filter(Boolean) : [k];
    const spare = needs.reduce((least, need) => Math.min(least, need), needs[0] ?? 1) - 1;
    const parts = { node: "sites or links", element: "links or sites other than terminals", edge: "links" }[
      connectivity
    ];
    const asked = spare
      ? `Every required pair is to survive ${counted(spare, "failure")} of ${parts}.`
      : "A pair that needs only one path has none to spare.";
    if (!failures) return `Click a site or a link to fail it, and again to restore it. ${asked}`;
    const beyond =
      failures > spare || [...failedSites].some((site) => site === root || this.network.shared(site));
    return `${asked} This test ${beyond ? "goes beyond" : "is within"} that.`;
  }

  paths() {
    const {
      ends: [from, to],
      paths,
    } = this.state;
    if (from === null || to === null || from === to) {
      return [paragraph("Pick two sites to see their disjoint paths. Failed sites and links are avoided.")];
    }
    const required = this.network.required(from, to);
    const headline = paths.length
      ? counted(paths.length, paths.length > 1 ? "disjoint path" : "path")
      : "No path";
    const routes = paths.map((path, i) => {
      const stops = path.sites.map((site) => this.data.sites.name[site]).join(" \u203a ");
      const size = element("small", {}, counted(path.links.length, "link"));
      const route = element(
        "div",
        { className: "route" },
        element("b", {}, `Path ${i + 1}`),
        size,
        paragraph(stops),
      );
      route.style.setProperty("--tone", `var(--path-${i % PATH_COLOURS})`);
      return route;
    });
    const detail = required ? `This pair needs ${required}.` : "This pair needs none.";
    return [verdict(paths.length >= required, headline, detail), ...routes];
  }

  witness() {
    const { pair, paths, required, sites, links, beyond, ports } = this.data.witness;
    if (pair.length) {
      const cutLinks = links.source.map((source, i) => this.pairChip([source, links.target[i]]));
      const cut = [...sites.map((site) => this.siteChip(site)), ...cutLinks];
      return [
        verdict(
          false,
          `${whole(paths)} of ${counted(required, "path")}`,
          `${pairName(this.data, ...pair)}, even with every candidate.`,
        ),
        ...titled("The cut", "lost", cut),
        ...titled(
          "Beyond the cut",
          "apart",
          beyond.map((site) => this.siteChip(site)),
        ),
        paragraph(
          `Add a candidate that ${cut.length ? "goes around the cut" : "joins the two sides"}, or ask for fewer paths.`,
        ),
      ];
    }
    if (ports.length) {
      const needs = ports.map((need) =>
        this.siteChip(
          need.site,
          `: has ${need.limit}${need.incoming ? " incoming" : ""}, needs ${need.needs}`,
        ),
      );
      return [
        verdict(false, "Too few ports", "No choice of links keeps within the limits."),
        ...titled("Short of ports", "lost", needs),
      ];
    }
    return [verdict(false, "No design", "The map shows the sites and the candidates.")];
  }
}
