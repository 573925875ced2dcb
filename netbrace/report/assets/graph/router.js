// Shortest routes, by Dijkstra's method. A search costs only as much as it explores.

class Router {
  constructor(network) {
    const links = network.data.links.source.length;
    this.network = network;
    this.start = new Int32Array(network.size + 1);
    network.leaving.forEach((out, site) => (this.start[site + 1] = this.start[site] + out.length));
    this.link = Int32Array.from(network.leaving.flat());
    this.to = Int32Array.from(network.leaving.flatMap((out, v) => out.map((e) => network.otherEnd(e, v))));
    this.hops = new Float64Array(links).fill(1);
    this.lengths = network.data.links.length ? Float64Array.from(network.data.links.length) : this.hops;
    this.distance = new Float64Array(network.size);
    this.via = new Int32Array(network.size);
    // Each holds the number of the last search for which it was true.
    this.reached = new Int32Array(network.size);
    this.wanted = new Int32Array(network.size);
    this.blocked = new Int32Array(links);
    this.heap = new Heap(this.link.length + network.size);
    this.searches = 0;
    this.work = 0;
  }

  /** The distance from the nearest of `starts` to each of the distinct `targets`; Infinity for none. */
  distances(starts, targets, outage, weights = this.lengths) {
    const { start, link, to, distance, via, reached, wanted, blocked, heap } = this;
    const now = ++this.searches;
    for (const lost of outage.links) blocked[lost] = now;
    for (const site of targets) wanted[site] = now;
    heap.size = 0;
    for (const site of starts.filter((site) => !outage.sites.has(site))) {
      [distance[site], via[site], reached[site]] = [0, -1, now];
      heap.push(0, site);
    }
    for (let left = targets.length; left && heap.size; this.work++) {
      const far = heap.keys[0];
      const site = heap.pop();
      if (far > distance[site]) continue;
      if (wanted[site] === now) left--;
      for (let arc = start[site]; arc < start[site + 1]; arc++) {
        const next = to[arc];
        const further = far + weights[link[arc]];
        if (blocked[link[arc]] === now || (reached[next] === now && further >= distance[next])) continue;
        distance[next] = further;
        via[next] = link[arc];
        reached[next] = now;
        heap.push(further, next);
      }
    }
    return targets.map((site) => (reached[site] === now ? distance[site] : Infinity));
  }

  /** The shortest route as {sites, links, length}, or null. */
  route(starts, target, outage, weights = this.lengths) {
    if (this.distances(starts, [target], outage, weights)[0] === Infinity) return null;
    const [sites, links] = [[target], []];
    for (let site = target; this.via[site] >= 0; sites.push(site)) {
      links.push(this.via[site]);
      site = this.network.otherEnd(this.via[site], site);
    }
    return { sites: sites.reverse(), links: links.reverse(), length: this.network.lengthOf(links) };
  }
}

class Heap {
  constructor(room) {
    Object.assign(this, { keys: new Float64Array(room), items: new Int32Array(room), size: 0 });
  }

  push(key, item) {
    const { keys, items } = this;
    let at = this.size++;
    for (let parent = (at - 1) >> 1; at && keys[parent] > key; at = parent, parent = (at - 1) >> 1) {
      keys[at] = keys[parent];
      items[at] = items[parent];
    }
    keys[at] = key;
    items[at] = item;
  }

  pop() {
    const { keys, items } = this;
    const least = items[0];
    const last = --this.size;
    let at = 0;
    for (let child = 1; child < last; at = child, child = 2 * at + 1) {
      if (child + 1 < last && keys[child + 1] < keys[child]) child++;
      if (keys[child] >= keys[last]) break;
      keys[at] = keys[child];
      items[at] = items[child];
    }
    keys[at] = keys[last];
    items[at] = items[last];
    return least;
  }
}
