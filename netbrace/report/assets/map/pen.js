// Painting on a canvas in the page's colours, which the style sheet names.

const TURN = 2 * Math.PI;

class Pen {
  constructor(canvas) {
    this.canvas = canvas;
    this.context = canvas.getContext("2d");
    this.style = getComputedStyle(document.body);
  }

  /** Start a fresh picture of this size in CSS pixels. */
  clear(width, height) {
    const ratio = window.devicePixelRatio;
    const [wide, high] = [width, height].map((pixels) => Math.max(1, Math.round(pixels * ratio)));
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

  dip({ fill, stroke, width = 1, dash = [], alpha = 1, cap = "butt" }) {
    const { context } = this;
    Object.assign(context, { lineWidth: width, globalAlpha: alpha, lineCap: cap, lineJoin: "round" });
    if (fill) context.fillStyle = this.colour(fill);
    if (stroke) context.strokeStyle = this.colour(stroke);
    context.setLineDash(dash);
    return context;
  }

  /** Paint `trace(context, item)` for every item. */
  paint(items, trace, style) {
    const context = this.dip(style);
    for (const item of items) {
      context.beginPath();
      trace(context, item);
      if (style.fill) context.fill();
      if (style.stroke) context.stroke();
    }
  }

  /** The following take points as [x, y]. */
  runs(runs, style) {
    this.paint(runs, (context, run) => run.forEach(([x, y]) => context.lineTo(x, y)), style);
  }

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

  /** Regular shapes with a corner at the top. Every second corner is drawn in to `waist`, for a star. */
  polygons(points, corners, radius, style, waist = 1) {
    const trace = (context, [x, y]) => {
      for (let i = 0; i < corners; i++) {
        const [angle, reach] = [(TURN * i) / corners, radius * (i % 2 ? waist : 1)];
        context.lineTo(x + reach * Math.sin(angle), y - reach * Math.cos(angle));
      }
      context.closePath();
    };
    this.paint(points, trace, style);
  }

  /** An arrowhead at each [x, y, heading]. */
  arrows(places, size, style) {
    const trace = (context, [x, y, heading]) => {
      for (const turn of [0, 2.3, -2.3])
        context.lineTo(x + size * Math.cos(heading + turn), y + size * Math.sin(heading + turn));
    };
    this.paint(places, trace, style);
  }
}
