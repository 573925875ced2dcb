// What the reader has chosen, and what follows from it.

class State {
  constructor(detours) {
    Object.assign(this, { detours, mode: "failures", failures: [], pair: [null, null] });
  }

  /** Work out the outage, its damage, and the routes to show. */
  derive() {
    const { network, demand } = this.detours;
    this.outage = network.outage(this.failures);
    this.damage = network.data.designed ? demand.damage(this.outage) : { count: 0, sites: [] };
    this.ends = this.mode === "paths" ? this.pair : [null, null];
    const [from, to] = this.ends;
    const chosen =
      to !== null && (from === null ? demand.hubs.length > 0 && !demand.isOrigin.has(to) : from !== to);
    this.traced = chosen ? disjointPaths(demand, from, to, this.outage) : null;
    this.paths = chosen && !this.failures.length ? this.traced : [];
    this.detour = null;
    if (!this.failures.length) return;
    if (chosen) this.compare({ starts: from === null ? demand.hubs : [from], target: to });
    else if (this.mode === "failures" && !this.damage.count) this.compare(this.detours.worst(this.outage));
  }

  compare({ starts, target, partial }) {
    if (!starts) return;
    const [before, after] = [INTACT, this.outage].map((lost) =>
      this.detours.router.route(starts, target, lost),
    );
    this.detour = { starts, target, partial, before, after };
  }

  toggle(failure) {
    const others = this.failures.filter((other) => !alike(other, failure));
    this.failures = others.length < this.failures.length ? others : [...others, failure];
  }

  /** A click completes the pair, or else starts a new one. With hubs, one site is enough. */
  pick(site) {
    const [from, to] = this.pair;
    const { hubs, isOrigin } = this.detours.demand;
    if (hubs.length && !isOrigin.has(site)) this.pair = [to === null ? from : null, site];
    else if (hubs.length || (from === null) === (to === null)) this.pair = [site, null];
    else if (!this.pair.includes(site)) this.pair = [from ?? site, to ?? site];
  }

  /** The sites that a view of the failures should hold. */
  scene() {
    const { network } = this.detours;
    const lost = [...this.outage.links].flatMap((link) => network.ends(link));
    return [...this.outage.sites, ...lost, ...this.damage.sites, ...(this.detour?.after?.sites ?? [])];
  }
}
