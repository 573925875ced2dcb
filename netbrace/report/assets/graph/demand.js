// Who needs a route, and who has lost it.

class Demand {
  /** Routes run between the listed `requirements`, or from the root or a hub, or between all members. */
  constructor(network) {
    Object.assign(this, network.data.demand, { network });
    this.origins = this.root === null ? this.hubs : [this.root];
    this.isOrigin = new Set(this.origins);
    this.clients = indices(network.size).filter((site) => this.need[site] && !this.isOrigin.has(site));
  }

  /** Whether several paths may pass through the site; the design is not built to survive its loss. */
  shared(site) {
    return this.connectivity === "edge" || (this.connectivity === "element" && this.need[site] > 0);
  }

  /** The number of paths that a pair needs. `from` is null for any hub. */
  required(from, to) {
    const { directed } = this.network.data;
    if (this.requirements) {
      const matches = ([u, v]) => (u === from && v === to) || (!directed && u === to && v === from);
      return this.requirements.filter(matches).reduce((most, row) => Math.max(most, row[2]), 0);
    }
    if (!this.origins.length) return Math.min(this.need[from], this.need[to]);
    if (from === this.root && !this.isOrigin.has(to)) return this.need[to];
    return this.root === to && !directed ? this.need[from] : 0;
  }

  /** The least and the most paths that anybody needs. */
  range() {
    const needs = this.requirements?.map((row) => row[2]) ?? this.clients.map((site) => this.need[site]);
    const distinct = [...new Set(needs)].filter(Boolean);
    return distinct.length ? [Math.min(...distinct), Math.max(...distinct)] : [1, 1];
  }

  /** Every single failure that the problem counts and that touches the design. */
  singleFailures() {
    const { network } = this;
    const exposed = (site) => site !== this.root && !this.shared(site) && network.linksAt(site).length;
    const each = (kind, positions) => positions.map((at) => ({ kind, at }));
    return [
      ...each("risk", indices(network.data.risks.length)),
      ...each("site", indices(network.size).filter(exposed)),
      ...each("link", indices(network.data.links.source.length)),
    ];
  }

  /**
   * Who has lost the route that the problem asks for. `total` counts the sites, or with requirements the
   * pairs, that are not lost themselves, and `count` those of them without a route.
   */
  damage(outage) {
    if (this.requirements) return this.brokenPairs(outage);
    const clients = this.clients.filter((site) => !outage.sites.has(site));
    const served = this.origins.length ? this.network.flood(this.origins, outage) : this.mainland(outage);
    const sites = clients.filter((site) => !served[site]);
    return { total: clients.length, count: sites.length, sites, pairs: null };
  }

  /** Mark the group that holds the most clients. */
  mainland(outage) {
    const group = this.network.groups(outage);
    const sizes = new Int32Array(this.network.size + 1);
    let largest = 0;
    for (const site of this.clients)
      if (group[site] && ++sizes[group[site]] > sizes[largest]) largest = group[site];
    return group.map((number) => number === largest);
  }

  brokenPairs(outage) {
    const group = this.network.groups(outage);
    const wanted = this.requirements.filter(([u, v, k]) => k > 0 && group[u] && group[v]);
    // All sites of a group reach the same sites, so one search serves them.
    const reach = new Map();
    const leads = (u, v) => {
      if (!reach.has(group[u])) reach.set(group[u], this.network.flood([u], outage));
      return reach.get(group[u])[v];
    };
    const { directed } = this.network.data;
    const pairs = wanted.filter(([u, v]) => group[u] !== group[v] && !(directed && leads(u, v)));
    const sites = [...new Set(pairs.flatMap(([u, v]) => [u, v]))];
    return { total: wanted.length, count: pairs.length, sites, pairs };
  }
}
