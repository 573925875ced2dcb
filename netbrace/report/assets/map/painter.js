// Painting the layers of the map for one view.

const MOST_LABELS = 250;
const FEW_MARKS = 30;
// Pixels between neighbouring sites, on average, from which there is room for each kind of detail.
const ROOM_FOR_DOTS = 4;
const ROOM_FOR_NAMES = 26;
const ROOM_FOR_PORTS = 40;
// How much it matters that no label covers a kind of line. Those not listed are highlighted.
const INK_WEIGHTS = { candidate: 0, hover: 0, new: 1, existing: 1, required: 1, risk: 1 };
const HIGHLIGHTED = 4;
const PLAIN = new Set(["site", "relay"]);
// These sites are named even where there is no room for the others.
const NOTABLE = new Set(["root", "hub", "short", "pair", "lost"]);

class Painter {
  /** `sites` are those in view, most notable first. */
  constructor(pen, viewport, network, sites) {
    Object.assign(this, { pen, viewport, network, sites, data: network.data, ink: new Ink(viewport) });
    const spacing = viewport.scale / Math.sqrt(network.size || 1);
    this.room = Math.max(spacing, 0.5 * Math.sqrt((viewport.width * viewport.height) / (sites.length || 1)));
    this.radius = Math.min(this.room / 9, 4.2);
    this.width = Math.max(0.7, this.radius / 1.8);
    const [ports] = this.data.ports;
    this.ringed =
      this.data.designed && this.room >= ROOM_FOR_PORTS ? sites.filter((v) => ports.allowed[v]) : [];
    this.ring = this.radius + (this.ringed.length ? 7 : 5);
  }

  lines({ kind, lines, which, alpha = 1 }) {
    const { viewport, pen } = this;
    // Where sites are too close to tell apart, candidates would only grey the map.
    if (kind === "candidate" && this.data.designed && this.radius < 1.5) return;
    const courses = which
      .filter((line) => lines.courses[line] || viewport.overlaps(lines.source[line], lines.target[line]))
      .map((line) => runsOf(viewport, lines, line));
    const strokes = STROKES[kind](this.width);
    for (const stroke of strokes) pen.runs(courses.flat(), { alpha, ...stroke });
    const weight = INK_WEIGHTS[kind] ?? HIGHLIGHTED;
    if (weight && (weight === HIGHLIGHTED || this.room >= ROOM_FOR_NAMES))
      for (const run of courses.flat()) this.ink.add(run, weight);
    if (!this.data.directed || this.room < ROOM_FOR_NAMES || ["risk", "before", "hover"].includes(kind))
      return;
    const tips = courses.map((runs) => placeAlong(runs, 0.62));
    pen.arrows(tips, 3.5 + strokes[0].width, { fill: strokes[0].stroke, alpha });
  }

  middle(link) {
    return placeAlong(runsOf(this.viewport, this.data.links, link), 0.5);
  }

  ports() {
    const [{ used, allowed }] = this.data.ports;
    const points = this.ringed.map((site) => this.viewport.point(site));
    this.pen.discs(points, this.radius + 4, { fill: "map" });
    this.ringed.forEach((v, i) => portRing(this.pen, points[i], this.radius + 2.4, used[v], allowed[v]));
  }

  mark({ kind, sites, links = [] }) {
    const { viewport } = this;
    if (PLAIN.has(kind) && this.room < ROOM_FOR_DOTS && this.data.designed) return;
    const points = sites.filter((site) => viewport.overlaps(site, site)).map((site) => viewport.point(site));
    // A mark that very many sites carry shrinks with them, or it would hide the map.
    const ring = points.length > FEW_MARKS && !this.ringed.length ? 2.1 * this.radius : this.ring;
    const radius = this.radius * (this.ringed.length ? 0.72 : 1);
    SYMBOLS[kind](this.pen, [...points, ...links.map((link) => this.middle(link))], radius, ring);
  }

  /** `controls` are the boxes of what floats above the map. */
  labels({ marks, callouts, stops }, controls) {
    const { viewport } = this;
    const notable = new Set(
      marks
        .filter(({ kind, sites }) => NOTABLE.has(kind) && sites.length <= FEW_MARKS)
        .reverse()
        .flatMap(({ sites }) => sites),
    );
    const others = this.room >= ROOM_FOR_NAMES ? this.sites.filter((site) => !notable.has(site)) : [];
    others.sort((a, b) => stops.has(b) - stops.has(a));
    const box = (site, size) => [...viewport.point(site), size, size];
    const dots = [
      ...[...notable].map((site) => box(site, this.ring)),
      ...others.map((site) => box(site, this.radius + 1)),
    ];
    const labels = new Labels(this.pen, viewport, [...controls, ...dots], this.ink);
    const named = byId("show-names").checked;
    for (const site of named ? notable : []) this.name(labels, site, true);
    for (const { text, tone, link, at } of callouts)
      labels.callout(text, at ? viewport.pixel(...at) : this.middle(link).slice(0, 2), tone);
    for (const site of named ? others.slice(0, MOST_LABELS) : []) this.name(labels, site, false);
  }

  name(labels, site, notable) {
    labels.name(this.data.sites.name[site], this.viewport.point(site), this.ring + (notable ? 4 : -1), notable);
  }
}
