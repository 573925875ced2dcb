// The panel beside the map: what the chosen failures do, or the paths of a pair.

const MOST_CHIPS = 40;
const MOST_STOPS = 30;

function verdict(good, headline, detail) {
  return element(
    "div",
    { id: "verdict", className: good ? "good" : "bad" },
    element("b", {}, headline),
    detail,
  );
}

/** Buttons for items, of which `describe` gives the text and the action. */
function chips(className, items, describe) {
  const buttons = items
    .slice(0, MOST_CHIPS)
    .map(describe)
    .map(([text, onclick]) => element("button", { onclick }, text));
  const rest =
    items.length > MOST_CHIPS ? [element("small", {}, `and ${whole(items.length - MOST_CHIPS)} more`)] : [];
  return element("div", { className: `chips ${className}` }, ...buttons, ...rest);
}

class Panel {
  /** `actions` can show(sites), toggle(failure) and fail(failures). */
  constructor(detours, state, words, actions) {
    Object.assign(this, { state, words, actions, demand: detours.demand, router: detours.router });
    this.data = words.data;
  }

  render() {
    const { mode, failures } = this.state;
    const { words, actions } = this;
    byId("pair").hidden = mode !== "paths";
    byId("ranking").hidden = mode !== "failures";
    for (const name of ["failures", "paths"])
      byId(`mode-${name}`).setAttribute("aria-pressed", mode === name);
    byId("answer").replaceChildren(...(mode === "paths" ? this.paths() : this.failures()));
    const restore = element("button", { id: "restore", onclick: () => actions.fail([]) }, "Restore all");
    const lost = chips("lost", failures, (failure) => [words.name(failure), () => actions.toggle(failure)]);
    byId("failed").replaceChildren(...(failures.length ? [element("h3", {}, "Failed", restore), lost] : []));
  }

  failures() {
    const { damage, failures, detour } = this.state;
    const { words, actions, demand } = this;
    if (!failures.length && !damage.count)
      return [paragraph(`${this.promise()} Pick a failure below, or click sites and links on the map.`)];
    const { total, count, sites, pairs } = damage;
    const origin = demand.root === null ? "a hub" : words.site(demand.root);
    const how = demand.origins.length ? `reached from ${origin}` : "connected";
    const detail = `${whole(total - count)} of ${counted(total, `working ${words.client}`)} ${total === 1 ? "is" : "are"} ${how}.`;
    if (!count) return [verdict(true, "The network survives", detail), ...this.detour(detour)];
    const pairChip = ([u, v]) => [words.pair(u, v), () => actions.show([u, v])];
    return [
      verdict(false, `${counted(count, words.client)} cut off`, detail),
      paragraph(`${this.promise()}${this.beyondPromise() ? " This test goes beyond that." : ""}`),
      element("h3", {}, "Cut off"),
      chips(
        "apart",
        pairs ?? sites,
        pairs ? pairChip : (site) => [words.site(site), () => actions.show([site])],
      ),
    ];
  }

  /** Say which failures the problem asks the design to survive. */
  promise() {
    const [least, most] = this.demand.range();
    if (most === 1) return "One path was asked for, so none is spare.";
    const sites = { node: ["site"], element: ["relay"], edge: [] }[this.demand.connectivity];
    const parts = ["link", ...sites, ...(this.data.risks.length ? ["risk group"] : [])];
    const any = new Intl.ListFormat("en-GB", { type: "disjunction" }).format(
      parts.map((p) => (most > 2 ? `${p}s` : p)),
    );
    const who = least < most ? `The ${this.words.client}s that need most are` : "The design is";
    return `${who} to survive the loss of any ${most > 2 ? whole(most - 1) : "one"} ${any}.`;
  }

  beyondPromise() {
    const { demand } = this;
    const unasked = ({ kind, at }) => kind === "site" && (at === demand.root || demand.shared(at));
    return this.state.failures.length >= demand.range()[1] || this.state.failures.some(unasked);
  }

  /** The old route and the new one of the pair on the map. */
  detour(detour) {
    const { words } = this;
    if (!detour) return [paragraph("No route gets longer.")];
    const { before, after, starts, target, partial } = detour;
    if (!before || !after) return before ? [this.route("before", "Old route", before)] : [];
    const who = starts.length > 1 ? `${words.site(target)}, from a hub` : words.pair(starts[0], target);
    const title = this.state.mode === "paths" ? "Detour" : `Longest detour${partial ? " found" : ""}`;
    const added = `+${words.length(after.length - before.length)}`;
    return [
      element("h3", {}, title),
      element("p", { id: "detour" }, element("b", {}, who), element("b", {}, added)),
      this.route("before", "Old route", before),
      this.route("after", "New route", after),
      ...this.fewestHops(detour),
    ];
  }

  /** The shortest route need not be the one that keeps a limit on hops. */
  fewestHops({ after, starts, target }) {
    const limit = this.demand.hops_after_failure;
    if (limit === null || after.links.length <= limit) return [];
    const other = this.router.route(starts, target, this.state.outage, this.router.hops);
    if (other.links.length > limit) return [paragraph(`No route is left within ${counted(limit, "hop")}.`)];
    return [paragraph(`A longer route keeps within the hop limit of ${limit}: ${this.words.size(other)}.`)];
  }

  paths() {
    const { ends, traced, paths, failures, detour } = this.state;
    if (!traced) {
      const pick = this.demand.hubs.length
        ? "a site to see its paths from the hubs"
        : "two sites to see their paths";
      return [paragraph(`Pick ${pick}. What has failed is avoided.`)];
    }
    const required = this.demand.required(...ends);
    const count = counted(traced.length, traced.length > 1 ? "disjoint path" : "path");
    if (failures.length) {
      const left = traced.length ? ["Still connected", `${count} left.`] : ["Cut off", "No path is left."];
      return [verdict(traced.length > 0, ...left), ...this.detour(detour)];
    }
    const risks = this.data.risks.length && traced.length > 1;
    return [
      verdict(
        traced.length >= required,
        traced.length ? count : "No path",
        `The need is ${required || "none"}.`,
      ),
      ...paths.map((path, i) => this.route(`path-${i % PATH_COLOURS}`, `Path ${i + 1}`, path)),
      ...(risks
        ? [paragraph("These paths may share a risk group. Fail one to see the route around it.")]
        : []),
    ];
  }

  route(kind, title, route) {
    const names = route.sites.map((site) => this.words.site(site));
    if (names.length > MOST_STOPS) names.splice(MOST_STOPS / 2, names.length - MOST_STOPS, "\u2026");
    const stops = names.flatMap((name, i) => [i ? " \u203a " : "", element("span", {}, name)]);
    const size = element("small", {}, this.words.size(route));
    const heading = element("div", {}, lineKey(kind), element("b", {}, title), size);
    return element("div", { className: "route" }, heading, element("p", {}, ...stops));
  }
}
