// Disjoint paths, as a maximum flow. Site s is split into an entrance 2s and an exit 2s + 1.

class Flow {
  constructor(nodes) {
    this.arcsAt = Array.from({ length: nodes }, () => []);
    this.head = [];
    this.room = [];
  }

  /** Add an arc and return its number; number ^ 1 is its reverse, whose room is the arc's flow. */
  add(tail, head, capacity) {
    const arc = this.head.length;
    this.arcsAt[tail].push(arc);
    this.arcsAt[head].push(arc + 1);
    this.head.push(head, tail);
    this.room.push(capacity, 0);
    return arc;
  }

  /** Send one more unit along a shortest path, and tell whether there was one. */
  augment(source, sink) {
    const via = new Int32Array(this.arcsAt.length).fill(-1);
    const queue = [source];
    for (let i = 0; i < queue.length && via[sink] < 0; i++) {
      for (const arc of this.arcsAt[queue[i]]) {
        const next = this.head[arc];
        if (this.room[arc] > 0 && next !== source && via[next] < 0) {
          via[next] = arc;
          queue.push(next);
        }
      }
    }
    if (via[sink] < 0) return false;
    for (let node = sink; node !== source; node = this.head[via[node] ^ 1]) {
      this.room[via[node]]--;
      this.room[via[node] ^ 1]++;
    }
    return true;
  }
}

/** Return as many paths as the outage leaves, disjoint as the problem says. `from` is null for any hub. */
function disjointPaths(demand, from, to, outage) {
  const { network } = demand;
  const { links, directed } = network.data;
  const source = 2 * network.size;
  const flow = new Flow(source + 1);
  for (let site = 0; site < network.size; site++) {
    flow.add(2 * site, 2 * site + 1, site === from || demand.shared(site) ? Infinity : 1);
  }
  const arcs = links.source.map((u, link) => {
    const v = links.target[link];
    const capacity = outage.links.has(link) ? 0 : 1;
    return [flow.add(2 * u + 1, 2 * v, capacity), flow.add(2 * v + 1, 2 * u, directed ? 0 : capacity)];
  });
  const starts = (from === null ? demand.hubs : [from]).filter((site) => site !== to);
  const feeds = starts.map((site) => flow.add(source, 2 * site, Infinity));
  while (flow.augment(source, 2 * to));

  // Flow both ways along a link cancels, or two paths would share it.
  const onward = Array.from({ length: network.size }, () => []);
  arcs.forEach(([forward, backward], link) => {
    const net = flow.room[forward ^ 1] - flow.room[backward ^ 1];
    if (net) onward[net > 0 ? links.source[link] : links.target[link]].push(link);
  });
  return starts
    .flatMap((site, i) => indices(flow.room[feeds[i] ^ 1]).map(() => followFlow(network, onward, site, to)))
    .sort((a, b) => a.length - b.length);
}

/** Use up one path of the flow, leaving out any loop in it. */
function followFlow(network, onward, from, to) {
  const sites = [from];
  const links = [];
  const onPath = new Set(sites);
  for (let site = from; site !== to;) {
    const link = onward[site].pop();
    site = network.otherEnd(link, site);
    if (onPath.has(site)) {
      while (sites[sites.length - 1] !== site) onPath.delete(sites.pop());
      links.length = sites.length - 1;
    } else {
      onPath.add(site);
      sites.push(site);
      links.push(link);
    }
  }
  return { sites, links, length: network.lengthOf(links) };
}
