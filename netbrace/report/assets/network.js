// The design as a graph, and what is left of it after failures. Sites and links are positions.

class Network {
  constructor(data) {
    this.data = data;
    this.size = data.sites.name.length;
    this.failedSites = new Set();
    this.failedLinks = new Set();
    this.leaving = Array.from({ length: this.size }, () => []);
    this.entering = data.directed ? Array.from({ length: this.size }, () => []) : this.leaving;
    data.links.source.forEach((source, link) => {
      this.leaving[source].push(link);
      this.entering[data.links.target[link]].push(link);
    });
  }

  otherEnd(link, site) {
    return this.data.links.source[link] + this.data.links.target[link] - site;
  }

  works(link) {
    const { source, target } = this.data.links;
    return !(
      this.failedLinks.has(link) ||
      this.failedSites.has(source[link]) ||
      this.failedSites.has(target[link])
    );
  }

  /** Whether several paths may pass through the site; the design is not built to survive its loss. */
  shared(site) {
    const { connectivity, sites } = this.data;
    return connectivity === "edge" || (connectivity === "element" && sites.member[site] === 1);
  }

  /** The number of paths that the problem asks for from one site to another. */
  required(from, to) {
    const { requirements, root, k, directed, sites } = this.data;
    if (requirements) {
      const matches = ([u, v]) => (u === from && v === to) || (!directed && u === to && v === from);
      return requirements.filter(matches).reduce((most, row) => Math.max(most, row[2]), 0);
    }
    if (!sites.member[from] || !sites.member[to]) return 0;
    return root === null || root === from || (!directed && root === to) ? k : 0;
  }

  /** Give `mark` to the unmarked sites that working links lead to from `start`. */
  flood(start, links, marks, mark) {
    const queue = [start];
    marks[start] = mark;
    for (const site of queue) {
      for (const link of links[site]) {
        const next = this.otherEnd(link, site);
        if (!marks[next] && this.works(link)) {
          marks[next] = mark;
          queue.push(next);
        }
      }
    }
    return marks;
  }

  reachedFrom(start) {
    const marks = new Int32Array(this.size);
    return this.failedSites.has(start) ? marks : this.flood(start, this.leaving, marks, 1);
  }

  /** Number from 1 the groups of sites that all reach each other (Kosaraju); a failed site gets 0. */
  groups() {
    const finished = [];
    const tried = new Int32Array(this.size).fill(-1);
    for (let start = 0; start < this.size; start++) {
      if (tried[start] >= 0 || this.failedSites.has(start)) continue;
      const stack = [start];
      tried[start] = 0;
      while (stack.length) {
        const site = stack[stack.length - 1];
        const link = this.leaving[site][tried[site]++];
        if (link === undefined) {
          finished.push(stack.pop());
        } else if (this.works(link) && tried[this.otherEnd(link, site)] < 0) {
          tried[this.otherEnd(link, site)] = 0;
          stack.push(this.otherEnd(link, site));
        }
      }
    }
    const group = new Int32Array(this.size);
    let count = 0;
    for (const site of finished.reverse()) if (!group[site]) this.flood(site, this.entering, group, ++count);
    return group;
  }

  /**
   * Who has lost the connection that the problem asks for. `total` counts the sites, or with explicit
   * requirements the pairs, that have not failed themselves; `pairs` is null without such requirements.
   */
  damage() {
    const { requirements, root, sites } = this.data;
    if (requirements) return this.brokenPairs();
    const members = [...sites.name.keys()].filter(
      (site) => sites.member[site] && !this.failedSites.has(site),
    );
    if (root !== null) {
      const reached = this.reachedFrom(root);
      const served = members.filter((site) => site !== root);
      return { total: served.length, sites: served.filter((site) => !reached[site]), pairs: null };
    }
    const group = this.groups();
    const sizes = new Int32Array(this.size + 1);
    let largest = 0;
    for (const site of members) if (++sizes[group[site]] > sizes[largest]) largest = group[site];
    return { total: members.length, sites: members.filter((site) => group[site] !== largest), pairs: null };
  }

  brokenPairs() {
    const { requirements, directed } = this.data;
    const group = this.groups();
    const wanted = requirements.filter(([u, v, k]) => k > 0 && group[u] && group[v]);
    // All sites of a group reach the same sites, so one search serves them.
    const reach = new Map();
    const leads = (u, v) => {
      if (!reach.has(group[u])) reach.set(group[u], this.reachedFrom(u));
      return reach.get(group[u])[v];
    };
    const pairs = wanted.filter(([u, v]) => group[u] !== group[v] && !(directed && leads(u, v)));
    return { total: wanted.length, sites: [...new Set(pairs.flatMap(([u, v]) => [u, v]))], pairs };
  }
}
