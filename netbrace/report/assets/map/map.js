// The map, on a canvas. Its picture is kept, so that pointing costs little and a crowded view still pans.

// With more sites than this, the kept picture is moved about, and painted anew once the view rests.
const CROWD = 3000;
const REST_MILLISECONDS = 160;

class MapView {
  constructor(network, viewport, outlines) {
    Object.assign(this, { network, viewport, data: network.data, hover: null, stale: true, pending: false });
    this.basemap = outlines && new Basemap(outlines);
    this.pen = new Pen(viewport.canvas);
    this.kept = new Pen(element("canvas", {}));
    // Sites with more links are likelier to be known, so they are named first.
    const weight = (site) => 1000 * (this.data.demand.need[site] > 0) + network.leaving[site].length;
    this.byWeight = indices(network.size).sort((a, b) => weight(b) - weight(a));
  }

  show(layers) {
    const [ports] = this.data.ports;
    const limited = this.data.designed && ports.allowed.some(Boolean);
    drawLegend(layers.lines, layers.marks, limited && `${PORT_TITLES[ports.kind]} used`);
    this.layers = layers;
    this.request(true);
  }

  /** Highlight a {kind, at}, or nothing. */
  point(target) {
    if (alike(target, this.hover)) return;
    this.hover = target;
    this.request(false);
  }

  moved() {
    updateScaleBar(this.viewport, this.data.ground);
    clearTimeout(this.resting);
    const crowded = this.painter?.sites.length > CROWD || this.network.size > 10 * CROWD;
    if (crowded) this.awaitRest();
    this.request(!crowded);
  }

  awaitRest() {
    const check = () => (this.viewport.pointers.size ? this.awaitRest() : this.request(true));
    this.resting = setTimeout(check, REST_MILLISECONDS);
  }

  request(stale) {
    this.stale ||= stale;
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => this.draw());
  }

  draw() {
    const { pen, viewport, network } = this;
    if (this.stale) this.paint();
    this.stale = this.pending = false;
    pen.clear(viewport.width, viewport.height);
    const { corner, size } = this.keptView;
    const place = [...viewport.pixel(...corner), ...size.map((side) => side * viewport.scale)];
    pen.dip({}).drawImage(this.kept.canvas, ...place);
    if (!this.hover) return;
    const over = Object.assign(Object.create(this.painter), { pen });
    const { sites, links } = network.outage([this.hover]);
    if (this.hover.kind !== "site") over.lines({ kind: "hover", lines: this.data.links, which: [...links] });
    pen.discs(
      [...sites].map((site) => viewport.point(site)),
      over.ring + 4,
      { fill: "new", alpha: 0.25 },
    );
  }

  paint() {
    const { kept, viewport, layers } = this;
    const size = [viewport.width / viewport.scale, viewport.height / viewport.scale];
    this.keptView = { corner: [viewport.centre[0] - size[0] / 2, viewport.centre[1] + size[1] / 2], size };
    const seen = this.byWeight.filter((site) => viewport.overlaps(site, site));
    const painter = (this.painter = new Painter(kept, viewport, this.network, seen));
    kept.clear(viewport.width, viewport.height);
    this.basemap?.draw(kept, viewport);
    for (const layer of layers.lines) painter.lines(layer);
    for (const mark of layers.marks) if (mark.kind === "beyond") painter.mark(mark);
    painter.ports();
    for (const mark of layers.marks) if (mark.kind !== "beyond") painter.mark(mark);
    painter.labels(layers, [...document.querySelectorAll(".floating")].map(boxOf));
  }

  /** What lies at a point of the canvas: a {kind, at}, or null. */
  pick(x, y, withLinks) {
    const site = siteAt(this.viewport, x, y, (this.painter?.radius ?? 0) + (withLinks ? 6 : 12));
    return site ?? (withLinks ? linkAt(this.viewport, this.data.links, x, y, 8) : null);
  }
}

function boxOf({ offsetLeft, offsetTop, offsetWidth, offsetHeight }) {
  return [offsetLeft + offsetWidth / 2, offsetTop + offsetHeight / 2, offsetWidth / 2, offsetHeight / 2];
}
