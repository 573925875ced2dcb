// Drawing the network on a canvas, which stays quick where thousands of SVG elements would not.

const MOST_LABELS = 250;
const LONGEST_LABEL = 28;
const FEW_MARKS = 30;
const LABEL_HEIGHT = 13;
const LABEL_SIDES = [
  [1, 0],
  [-1, 0],
  [0.8, -0.6],
  [-0.8, -0.6],
  [0.8, 0.6],
  [-0.8, 0.6],
  [0, -1],
  [0, 1],
];
// Pixels between neighbouring sites, on average, from which there is room for each kind of detail.
const ROOM_FOR_NAMES = 26;
const ROOM_FOR_PORTS = 40;

class MapView {
  /** `state` says what to mark: mode, ends, paths, damage and hover. */
  constructor(network, state, viewport) {
    Object.assign(this, { network, state, viewport, data: network.data, pending: false });
    this.pen = new Pen(viewport.canvas);
    this.labelWidths = new Map();
    // Sites with more links are likelier to be known, so they are named first.
    const weight = (site) => 1000 * this.data.sites.member[site] + network.leaving[site].length;
    this.byWeight = [...this.data.sites.name.keys()].sort((a, b) => weight(b) - weight(a));
  }

  redraw() {
    if (this.pending) return;
    this.pending = true;
    requestAnimationFrame(() => {
      this.pending = false;
      this.draw();
    });
  }

  draw() {
    const { viewport } = this;
    const seen = this.byWeight.filter((site) => this.overlaps(site, site));
    const spacing = viewport.scale / Math.sqrt(this.network.size || 1);
    this.room = Math.max(spacing, 0.5 * Math.sqrt((viewport.width * viewport.height) / (seen.length || 1)));
    this.radius = Math.min(Math.max(this.room / 9, 1.3), 4.5);
    this.pen.clear(viewport.width, viewport.height);
    this.drawLinks();
    this.drawSites(seen);
    this.drawLabels(seen);
  }

  point(site) {
    return [this.viewport.x[site], this.viewport.y[site]];
  }

  /** Whether the box around two sites, grown by `slack`, shows on the canvas. */
  overlaps(u, v, slack = 15) {
    const { x, y, width, height } = this.viewport;
    const across = Math.max(x[u], x[v]) > -slack && Math.min(x[u], x[v]) < width + slack;
    return across && Math.max(y[u], y[v]) > -slack && Math.min(y[u], y[v]) < height + slack;
  }

  /** The point a share `t` along a line, which bows if it has a parallel one. */
  along(lines, line, t) {
    const { x, y } = this.viewport;
    const [u, v] = [lines.source[line], lines.target[line]];
    const bow = 0.4 * t * (1 - t) * lines.bend[line];
    return [x[u] + t * (x[v] - x[u]) + bow * (y[v] - y[u]), y[u] + t * (y[v] - y[u]) - bow * (x[v] - x[u])];
  }

  stroke(lines, which, style) {
    const { x, y } = this.viewport;
    const seen = which.filter(
      (line) => lines.bend[line] || this.overlaps(lines.source[line], lines.target[line]),
    );
    const trace = (context, line) => {
      context.moveTo(x[lines.source[line]], y[lines.source[line]]);
      if (lines.bend[line])
        for (let step = 1; step < 16; step++) context.lineTo(...this.along(lines, line, step / 16));
      context.lineTo(x[lines.target[line]], y[lines.target[line]]);
    };
    this.pen.paint(seen, trace, style);
    if (!this.data.directed || this.room < ROOM_FOR_NAMES) return;
    const arrow = (context, line) => {
      const [[fromX, fromY], [tipX, tipY]] = [this.along(lines, line, 0.6), this.along(lines, line, 0.62)];
      const heading = Math.atan2(tipY - fromY, tipX - fromX);
      for (const turn of [0, 2.2, -2.2]) {
        const reach = (turn ? 3 : 4.5) + style.width;
        context.lineTo(tipX + reach * Math.cos(heading + turn), tipY + reach * Math.sin(heading + turn));
      }
    };
    this.pen.paint(seen, arrow, { fill: style.stroke, alpha: style.alpha });
  }

  drawLinks() {
    const { data, network, state } = this;
    const { links, candidates, witness } = data;
    const width = Math.max(1, this.radius / 1.9);
    const all = (lines) => [...lines.source.keys()];
    if (byId("show-candidates").checked) {
      const style = data.designed ? { stroke: "candidate" } : { stroke: "muted", alpha: 0.55 };
      this.stroke(candidates, all(candidates), { ...style, width: Math.min(1, this.radius / 3) });
    }
    if (state.hover?.link !== undefined) {
      this.stroke(links, [state.hover.link], { stroke: "new", width: width + 7, alpha: 0.22, cap: "round" });
    }
    const alpha = state.paths.length ? 0.3 : 1;
    const working = all(links).filter((link) => network.works(link));
    const dash = [3 * width, 1.5 * width];
    this.stroke(
      links,
      working.filter((link) => links.existing[link]),
      { stroke: "existing", width: 0.85 * width, dash, alpha },
    );
    this.stroke(
      links,
      working.filter((link) => !links.existing[link]),
      { stroke: "new", width, alpha },
    );
    this.stroke(
      links,
      all(links).filter((link) => !network.works(link)),
      { stroke: "trouble", width: 1.5, dash: [2, 4] },
    );
    state.paths.forEach((path, i) => {
      this.stroke(links, path.links, { stroke: `path-${i % PATH_COLOURS}`, width: width + 2, cap: "round" });
    });
    this.stroke(witness.links, all(witness.links), { stroke: "trouble", width: 4, cap: "round" });
    this.pen.crosses(
      [...network.failedLinks].map((link) => this.along(links, link, 0.5)),
      7,
    );
  }

  drawSites(seen) {
    const { data, network, state, pen, radius } = this;
    const { sites, ports, witness } = data;
    const at = (which) => which.map((site) => this.point(site));
    const ringed =
      data.designed && this.room >= ROOM_FOR_PORTS ? seen.filter((site) => ports[0].allowed[site]) : [];
    const halo = radius + (ringed.length ? 8 : 5);
    // A mark that very many sites carry shrinks with them, or it would hide the map.
    const haloFor = (which) => (which.length > FEW_MARKS && !ringed.length ? 2.1 * radius : halo);
    if (state.hover?.site !== undefined)
      pen.discs(at([state.hover.site]), halo + 4, { fill: "new", alpha: 0.2 });
    pen.discs(at(ringed), radius + 5, { fill: "map" });
    const apart = [...state.damage.sites, ...witness.beyond];
    pen.discs(at(apart), haloFor(apart), { fill: "apart", alpha: 0.75 });
    for (const site of ringed)
      pen.portRing(this.point(site), radius + 3, ports[0].used[site], ports[0].allowed[site]);

    const dot = ringed.length ? 0.75 * radius : radius;
    const hollow = { fill: "map", stroke: "ink", width: dot / 3 };
    if (sites.member.includes(0)) {
      pen.discs(at(seen.filter((site) => !sites.member[site])), 0.8 * dot, { ...hollow, stroke: "muted" });
      pen.squares(at(seen.filter((site) => sites.member[site])), Math.max(dot, 2.5), { fill: "ink" });
    } else if (radius < 2) {
      pen.squares(at(seen), 0.8 * radius, { fill: "ink" });
    } else {
      pen.discs(at(seen), dot, ringed.length ? { fill: "ink" } : hollow);
    }
    if (data.root !== null) pen.diamonds(at([data.root]), ringed.length ? 6 : 8);
    if (sites.placed.includes(1)) {
      const unplaced = seen.filter((site) => !sites.placed[site]);
      pen.discs(at(unplaced), haloFor(unplaced), { stroke: "muted", dash: [2, 2] });
    }
    const short = seen
      .filter((site) => ports.some((kind) => overLimit(kind, site)))
      .concat(witness.ports.map((need) => need.site));
    pen.discs(at(short), haloFor(short), { stroke: "trouble", width: Math.min(2.5, haloFor(short) / 3) });
    pen.discs(at([...this.ends(), ...witness.pair]), halo + 1, { stroke: "ink", width: 2 });
    pen.crosses(at([...network.failedSites, ...witness.sites]), Math.max(radius + 5, 7));
  }

  ends() {
    return this.state.mode === "paths" ? this.state.ends.filter((site) => site !== null) : [];
  }

  drawLabels(seen) {
    if (!byId("show-names").checked) return;
    const { witness, root, sites } = this.data;
    const { context } = this.pen;
    const marked = [this.state.hover?.site, root, ...this.ends(), ...witness.pair, ...witness.sites]
      .concat(
        witness.ports.map((need) => need.site),
        [...this.network.failedSites],
      )
      .filter((site) => Number.isInteger(site));
    const roomy = this.room >= ROOM_FOR_NAMES;
    const obstacles = roomy
      ? seen.map((site) => [...this.point(site), this.radius + 1, this.radius + 1])
      : [];
    const ringed =
      this.data.designed && this.room >= ROOM_FOR_PORTS && this.data.ports[0].allowed.some(Boolean);
    context.font = `11.5px ${this.pen.style.fontFamily}`;
    context.setLineDash([]);
    Object.assign(context, {
      textAlign: "center",
      textBaseline: "middle",
      lineJoin: "round",
      lineWidth: 3.5,
      globalAlpha: 1,
    });
    Object.assign(context, { fillStyle: this.pen.colour("ink"), strokeStyle: this.pen.colour("map") });
    for (const site of [...new Set([...marked, ...(roomy ? seen : [])])].slice(0, MOST_LABELS)) {
      const letters = [...sites.name[site]];
      const text =
        letters.length > LONGEST_LABEL
          ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}\u2026`
          : sites.name[site];
      if (!this.labelWidths.has(site)) this.labelWidths.set(site, context.measureText(text).width);
      const gap =
        this.radius + (ringed ? 7 : 4) + (marked.includes(site) && site !== this.state.hover?.site ? 5 : 0);
      const box = this.labelBox(site, gap, obstacles);
      if (!box) continue;
      obstacles.push(box);
      context.strokeText(text, box[0], box[1]);
      context.fillText(text, box[0], box[1]);
    }
  }

  /** A free box [x, y, half width, half height] beside the site, away from its links if that can be. */
  labelBox(site, gap, obstacles) {
    const [x, y] = this.point(site);
    const [wide, high] = [this.labelWidths.get(site) / 2 + 1, LABEL_HEIGHT / 2];
    const { network } = this;
    const headings = [...network.leaving[site], ...network.entering[site]].map((link) => {
      const [otherX, otherY] = this.point(network.otherEnd(link, site));
      return Math.atan2(otherY - y, otherX - x);
    });
    const crowding = ([dx, dy]) =>
      headings.reduce(
        (most, heading) =>
          Math.max(most, dx * Math.cos(heading) + dy * Math.sin(heading) + (dy && !dx ? 0.35 : 0)),
        0.5,
      );
    return LABEL_SIDES.slice()
      .sort((a, b) => crowding(a) - crowding(b))
      .map(([dx, dy]) => [
        x + dx * gap + Math.sign(dx) * wide,
        y + dy * gap + Math.sign(dy) * high,
        wide,
        high,
      ])
      .find(
        ([boxX, boxY]) =>
          !obstacles.some((o) => Math.abs(o[0] - boxX) < o[2] + wide && Math.abs(o[1] - boxY) < o[3] + high),
      );
  }

  /** What lies at a point of the canvas: {site}, {link} or null. */
  pick(px, py, withLinks) {
    const { x, y } = this.viewport;
    let [found, nearest] = [null, this.radius + (withLinks ? 5 : 12)];
    for (let site = 0; site < x.length; site++) {
      const distance = Math.hypot(x[site] - px, y[site] - py);
      if (distance < nearest) [found, nearest] = [{ site }, distance];
    }
    if (found || !withLinks) return found;
    const { links } = this.data;
    nearest = 7;
    links.bend.forEach((bend, link) => {
      const steps = bend ? 8 : 1;
      for (let step = 0; step < steps; step++) {
        const distance = distanceToSegment(
          px,
          py,
          this.along(links, link, step / steps),
          this.along(links, link, (step + 1) / steps),
        );
        if (distance < nearest) [found, nearest] = [{ link }, distance];
      }
    });
    return found;
  }
}

function distanceToSegment(x, y, [fromX, fromY], [toX, toY]) {
  const [dx, dy] = [toX - fromX, toY - fromY];
  const t = Math.min(Math.max(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(fromX + t * dx - x, fromY + t * dy - y);
}
