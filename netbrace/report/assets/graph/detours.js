// Whose shortest route an outage lengthens most.

// Sites settled for one outage, after which the pairs not yet tried are left out.
const WORK_PER_OUTAGE = 5e6;
const ROUNDING = 1e-9;

class Detours {
  constructor(demand) {
    Object.assign(this, { demand, network: demand.network, router: new Router(demand.network) });
  }

  /**
   * Return the length `added` for the pair that loses most (`starts` and `target`; null if nobody does),
   * whether any pair is `parted`, and whether pairs were left out.
   */
  worst(outage) {
    const found = { added: 0, starts: null, target: null, parted: false, partial: false };
    const enough = this.router.work + WORK_PER_OUTAGE;
    for (const { starts, targets, before } of this.probes(outage)) {
      if (this.router.work > enough) return { ...found, partial: true };
      if (starts.every((site) => outage.sites.has(site)) && !this.demand.origins.length) continue;
      this.router.distances(starts, targets, outage).forEach((after, i) => {
        if (outage.sites.has(targets[i]) || before[i] === Infinity) return;
        if (after === Infinity) found.parted = true;
        else if (after - before[i] > found.added + ROUNDING * after)
          Object.assign(found, { added: after - before[i], starts, target: targets[i] });
      });
    }
    return found;
  }

  probe(starts, targets) {
    return { starts, targets, before: this.router.distances(starts, targets, INTACT) };
  }

  /** Yield searches that cover the pair with the longest detour. */
  *probes(outage) {
    const { requirements, origins, clients } = this.demand;
    if (requirements) yield* (this.fixed ??= this.listedProbes(requirements));
    else if (origins.length) yield (this.fixed ??= this.probe(origins, clients));
    else {
      const rim = this.rim(outage);
      for (const [i, site] of rim.entries()) {
        const targets = this.network.data.directed ? rim : rim.slice(i + 1);
        if (targets.length) yield this.probe([site], targets);
      }
    }
  }

  listedProbes(requirements) {
    const targets = new Map(requirements.map(([source]) => [source, new Set()]));
    for (const [source, target, k] of requirements) if (k) targets.get(source).add(target);
    return [...targets].map(([source, those]) => this.probe([source], [...those]));
  }

  /**
   * The clients that only relays part from the outage. A route that meets the outage passes one of them
   * before and one after, and by the triangle inequality it gains no more than those two do.
   */
  rim(outage) {
    const { network, demand } = this;
    const near = new Set([...outage.links].flatMap((link) => network.ends(link)));
    const isClient = (site) => demand.need[site] > 0 && !outage.sites.has(site);
    for (const site of near)
      if (!isClient(site)) for (const link of network.linksAt(site)) near.add(network.otherEnd(link, site));
    this.router.work += near.size;
    return [...near].filter(isClient);
  }
}
