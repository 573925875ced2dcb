// The design as a graph, and what failures take from it. Sites, links and risk groups are positions.

class Network {
  constructor(data) {
    this.data = data;
    this.size = data.sites.name.length;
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

  ends(link) {
    return [this.data.links.source[link], this.data.links.target[link]];
  }

  linksAt(site) {
    return this.data.directed ? [...this.leaving[site], ...this.entering[site]] : this.leaving[site];
  }

  lengthOf(links) {
    return links.reduce((sum, link) => sum + (this.data.links.length?.[link] ?? 1), 0);
  }

  /** The sets of sites and links that are lost to a list of failures, each a {kind, at}. */
  outage(failures) {
    const lost = (kind) =>
      failures.flatMap((failure) => {
        if (failure.kind === "risk") return this.data.risks[failure.at][`${kind}s`];
        return failure.kind === kind ? [failure.at] : [];
      });
    const sites = lost("site");
    return {
      sites: new Set(sites),
      links: new Set([...lost("link"), ...sites.flatMap((site) => this.linksAt(site))]),
    };
  }

  /** Give `mark` to the unmarked sites that working links lead to from `starts`. */
  flood(starts, outage, links = this.leaving, marks = new Int32Array(this.size), mark = 1) {
    const queue = starts.filter((site) => !outage.sites.has(site));
    for (const site of queue) marks[site] = mark;
    for (const site of queue) {
      for (const link of links[site]) {
        const next = this.otherEnd(link, site);
        if (!marks[next] && !outage.links.has(link)) {
          marks[next] = mark;
          queue.push(next);
        }
      }
    }
    return marks;
  }

  /** Number from 1 the groups of sites that all reach each other (Kosaraju); a lost site gets 0. */
  groups(outage) {
    const group = new Int32Array(this.size);
    const order = this.data.directed ? this.finishingOrder(outage).reverse() : group.keys();
    let count = 0;
    for (const site of order) if (!group[site]) this.flood([site], outage, this.entering, group, ++count);
    return group;
  }

  finishingOrder(outage) {
    const finished = [];
    const tried = new Int32Array(this.size).fill(-1);
    for (let start = 0; start < this.size; start++) {
      if (tried[start] >= 0) continue;
      const stack = [start];
      tried[start] = 0;
      while (stack.length) {
        const site = stack[stack.length - 1];
        const link = this.leaving[site][tried[site]++];
        if (link === undefined) {
          finished.push(stack.pop());
        } else if (!outage.links.has(link) && tried[this.otherEnd(link, site)] < 0) {
          tried[this.otherEnd(link, site)] = 0;
          stack.push(this.otherEnd(link, site));
        }
      }
    }
    return finished;
  }
}

const INTACT = { sites: new Set(), links: new Set() };
const alike = (a, b) => a?.kind === b?.kind && a?.at === b?.at;
