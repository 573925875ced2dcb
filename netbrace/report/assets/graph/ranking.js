// The single failures, worst first: by how many they cut off, then by the longest detour.

// Work is counted in sites visited, so that a round ends at the same failure on every machine.
const WORK_PER_ROUND = 4e7;
const SLICE_MILLISECONDS = 12;
const GOLDEN_SHARE = (Math.sqrt(5) - 1) / 2;

/** Let the page respond. Unlike a timer, a message is not held back while the tab is hidden. */
function nextTask() {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(null);
  return new Promise((resume) => (port1.onmessage = resume)).then(() => port1.close());
}

class Ranking {
  /** `changed` is called a few times in a round of work, and at its end. */
  constructor(detours, changed) {
    Object.assign(this, { detours, changed, examined: [], ranked: [], running: false, partial: false });
    // Risk groups and junctions tend to do most harm. Within a tier, any start is spread evenly over it.
    const tier = ({ kind, at }) =>
      kind === "risk" ? 0 : kind === "site" && detours.network.linksAt(at).length > 2 ? 1 : 2;
    const turn = (failure) => tier(failure) + ((failure.at * GOLDEN_SHARE) % 1);
    const turns = detours.demand.singleFailures().map((failure) => [turn(failure), failure]);
    this.failures = turns.sort((a, b) => a[0] - b[0]).map(([, failure]) => failure);
    this.alreadyCutOff = detours.demand.damage(INTACT).count;
  }

  get complete() {
    return this.examined.length === this.failures.length;
  }

  /** Examine further failures: all that are left, unless the network is very large. */
  async run() {
    const { router } = this.detours;
    const start = router.work;
    this.running = true;
    for (const share of [1 / 16, 1 / 4, 1]) {
      this.changed();
      let pause = performance.now() + SLICE_MILLISECONDS;
      while (!this.complete && router.work < start + share * WORK_PER_ROUND) {
        this.examine(this.failures[this.examined.length]);
        if (performance.now() < pause) continue;
        await nextTask();
        pause = performance.now() + SLICE_MILLISECONDS;
      }
      this.ranked = this.examined.slice().sort((a, b) => b.cutOff - a.cutOff || b.added - a.added);
      if (this.complete) break;
    }
    this.running = false;
    this.changed();
  }

  examine(failure) {
    const { network, demand, router } = this.detours;
    const outage = network.outage([failure]);
    const detour = this.detours.worst(outage);
    const cutOff = detour.parted ? Math.max(0, demand.damage(outage).count - this.alreadyCutOff) : 0;
    router.work += 20 + (detour.parted ? 2 * network.size : 0);
    this.partial ||= detour.partial;
    this.examined.push({ failure, cutOff, added: detour.added });
  }
}
