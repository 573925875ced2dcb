// The symbols of the map, which its legend shares.

const TURN = 2 * Math.PI;
const PATH_COLOURS = 6;
const MOST_PORT_SLOTS = 12;

class Pen {
  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.style = getComputedStyle(document.body);
  }

  /** Start a fresh picture of this size in CSS pixels. */
  clear(width, height) {
    const ratio = window.devicePixelRatio;
    const [wide, high] = [Math.round(width * ratio), Math.round(height * ratio)];
    if (this.canvas.width !== wide || this.canvas.height !== high)
      Object.assign(this.canvas, { width: wide, height: high });
    this.context.setTransform(ratio, 0, 0, ratio, 0, 0);
    this.context.clearRect(0, 0, width + 1, height + 1);
    this.colours = new Map();
  }

  colour(name) {
    if (!this.colours.has(name)) this.colours.set(name, this.style.getPropertyValue(`--${name}`));
    return this.colours.get(name);
  }

  /** Paint `trace(context, item)` for every item. */
  paint(items, trace, { fill, stroke, width = 1, dash = [], alpha = 1, cap = "butt" }) {
    const context = this.context;
    Object.assign(context, { lineWidth: width, globalAlpha: alpha, lineCap: cap });
    if (fill) context.fillStyle = this.colour(fill);
    if (stroke) context.strokeStyle = this.colour(stroke);
    context.setLineDash(dash);
    for (const item of items) {
      context.beginPath();
      trace(context, item);
      if (fill) context.fill();
      if (stroke) context.stroke();
    }
  }

  /** The following take points as [x, y]. */
  discs(points, radius, style) {
    this.paint(points, (context, [x, y]) => context.arc(x, y, radius, 0, TURN), style);
  }

  squares(points, radius, style) {
    this.paint(
      points,
      (context, [x, y]) => context.rect(x - radius, y - radius, 2 * radius, 2 * radius),
      style,
    );
  }

  diamonds(points, radius) {
    const corners = [
      [1, 0],
      [0, 1],
      [-1, 0],
      [0, -1],
      [1, 0],
    ];
    const trace = (context, [x, y]) =>
      corners.forEach(([dx, dy]) => context.lineTo(x + dx * radius, y + dy * radius));
    this.paint(points, trace, { fill: "ink" });
  }

  crosses(points, radius) {
    this.discs(points, radius, { fill: "trouble" });
    const arm = 0.38 * radius;
    const trace = (context, [x, y]) => {
      for (const slope of [1, -1]) {
        context.moveTo(x - arm, y - slope * arm);
        context.lineTo(x + arm, y + slope * arm);
      }
    };
    this.paint(points, trace, { stroke: "map", width: radius / 4, cap: "round" });
  }

  /** A ring of one slot for each port allowed, filled as far as they are used. */
  portRing([x, y], radius, used, allowed) {
    const slots =
      allowed <= MOST_PORT_SLOTS
        ? [...Array(allowed).keys()].map((slot) => [slot, slot + 1])
        : [
            [0, used],
            [used, allowed],
          ];
    const gap = allowed <= MOST_PORT_SLOTS ? 1 / radius : 0;
    const angle = (slot) => TURN * (slot / allowed - 0.25);
    const trace = (context, [from, to]) => context.arc(x, y, radius, angle(from) + gap, angle(to) - gap);
    this.paint(
      slots.filter(([from]) => from < used),
      trace,
      { stroke: "ink", width: 2.4 },
    );
    this.paint(
      slots.filter(([from]) => from >= used),
      trace,
      { stroke: "muted", width: 2.4, alpha: 0.3 },
    );
  }
}

function drawLegend(data) {
  const { sites, links, ports, witness } = data;
  const middle = [[12, 12]];
  const line = (style) => (pen) =>
    pen.paint([0], (context) => (context.moveTo(0, 12), context.lineTo(24, 12)), style);
  const disc = (radius, style) => (pen) => pen.discs(middle, radius, style);
  const exceeded = sites.name.some((_, site) => ports.some((kind) => overLimit(kind, site)));
  const entries = [
    ["New link", links.existing.includes(0), line({ stroke: "new", width: 2.5 })],
    ["Existing link", links.existing.includes(1), line({ stroke: "existing", width: 2, dash: [6, 3] })],
    ["Candidate", data.candidates.source.length, line({ stroke: "candidate", width: 1.5 })],
    ["Terminal", sites.member.includes(0), (pen) => pen.squares(middle, 4, { fill: "ink" })],
    ["Root", data.root !== null, (pen) => pen.diamonds(middle, 6)],
    [
      `${PORT_TITLES[ports[0].kind]} used of allowed`,
      data.designed && ports[0].allowed.some(Boolean),
      (pen) => pen.portRing(middle[0], 7, 2, 3),
    ],
    [
      "No coordinates",
      sites.placed.includes(0) && sites.placed.includes(1),
      disc(8, { stroke: "muted", dash: [2, 2] }),
    ],
    ["Too few ports", exceeded || witness.ports.length, disc(8, { stroke: "trouble", width: 2.5 })],
    ["Pair with too few paths", witness.pair.length, disc(8, { stroke: "ink", width: 2 })],
    ["Site of the cut", witness.sites.length, (pen) => pen.crosses(middle, 8)],
    ["Link of the cut", witness.links.source.length, line({ stroke: "trouble", width: 3.5 })],
    ["Beyond the cut", witness.beyond.length, disc(6, { fill: "apart" })],
  ];
  const keys = entries
    .filter(([, shown]) => shown)
    .map(([name, , draw]) => {
      const pen = new Pen(element("canvas", {}));
      pen.clear(24, 24);
      draw(pen);
      return element("span", {}, pen.canvas, name);
    });
  byId("legend").replaceChildren(...keys);
}
