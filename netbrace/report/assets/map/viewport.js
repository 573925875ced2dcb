// Panning and zooming by mouse, touch and keyboard.

const DEEPEST_ZOOM = 20000;
const DRAG_PIXELS = 4;
// Pixels around what is framed, for names; and those that the controls take in the upper corners.
const [SIDE_MARGIN, TOP_MARGIN] = [70, 28];
const [CONTROLS_WIDTH, CONTROLS_HEIGHT] = [190, 58];

class Viewport {
  /** `listener` hears of moved(), pointed(x, y), left() and clicked(x, y). */
  constructor(canvas, { sites, frame }, listener) {
    Object.assign(this, { canvas, sites, frame, listener, width: 0, height: 0, scale: 1, centre: [0, 0] });
    this.x = new Float64Array(sites.x.length);
    this.y = new Float64Array(sites.x.length);
    this.pointers = new Map();
    this.untouched = true;
    this.listen();
  }

  resize() {
    this.width = this.canvas.clientWidth;
    this.height = this.canvas.clientHeight;
    const { reach, low, high } = this.frame;
    this.fitScale = this.framing(low, high).scale;
    // Further out, the edge of the outlines would show.
    this.leastScale = Math.max(this.fitScale / 2, Math.max(this.width, this.height) / (2 * reach));
    if (this.untouched) this.fit();
    else this.update();
  }

  framing([left, bottom], [right, top]) {
    const room = (pixels, margin, extent) => Math.max(pixels - 2 * margin, 40) / Math.max(extent, 1e-6);
    const across = room(this.width, Math.min(SIDE_MARGIN, this.width / 12), right - left);
    const between = Math.min(
      room(this.width, CONTROLS_WIDTH, right - left),
      room(this.height, TOP_MARGIN, top - bottom),
    );
    const scale = Math.max(between, Math.min(across, room(this.height, CONTROLS_HEIGHT, top - bottom)));
    return { scale, centre: [(left + right) / 2, (bottom + top) / 2] };
  }

  fit() {
    Object.assign(this, this.framing(this.frame.low, this.frame.high), { untouched: true });
    this.update();
  }

  /** Bring the sites into view, near enough to tell them from their neighbours. */
  show(sites) {
    const corner = (pick) =>
      [this.sites.x, this.sites.y].map((axis) =>
        sites.map((site) => axis[site]).reduce((a, b) => pick(a, b)),
      );
    const { scale, centre } = this.framing(corner(Math.min), corner(Math.max));
    const readable = Math.max(this.scale, 70 * Math.sqrt(this.x.length));
    Object.assign(this, { scale: Math.min(scale, readable), centre, untouched: false });
    this.update();
  }

  /** Where a point of the drawing lies on the canvas. */
  pixel(x, y) {
    const { width, height, centre, scale } = this;
    return [width / 2 + (x - centre[0]) * scale, height / 2 - (y - centre[1]) * scale];
  }

  point(site) {
    return [this.x[site], this.y[site]];
  }

  /** Whether the box around two sites, grown by `slack`, shows on the canvas. */
  overlaps(u, v, slack = 15) {
    const { x, y, width, height } = this;
    const across = Math.max(x[u], x[v]) > -slack && Math.min(x[u], x[v]) < width + slack;
    return across && Math.max(y[u], y[v]) > -slack && Math.min(y[u], y[v]) < height + slack;
  }

  pan(dx, dy) {
    this.centre = [this.centre[0] - dx / this.scale, this.centre[1] + dy / this.scale];
    this.untouched = false;
    this.update();
  }

  /** Zoom so that the point (x, y) of the canvas stays where it is. */
  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = Math.min(Math.max(this.scale * factor, this.leastScale), this.fitScale * DEEPEST_ZOOM);
    const drift = 1 - scale / this.scale;
    this.scale = scale;
    this.pan((x - this.width / 2) * drift, (y - this.height / 2) * drift);
  }

  update() {
    const { reach, low, high } = this.frame;
    this.scale = Math.max(this.scale, this.leastScale);
    this.centre = [this.width, this.height].map((pixels, axis) => {
      const [middle, play] = [(low[axis] + high[axis]) / 2, reach - pixels / 2 / this.scale];
      return Math.min(Math.max(this.centre[axis], middle - play), middle + play);
    });
    for (let site = 0; site < this.x.length; site++) {
      this.x[site] = this.width / 2 + (this.sites.x[site] - this.centre[0]) * this.scale;
      this.y[site] = this.height / 2 - (this.sites.y[site] - this.centre[1]) * this.scale;
    }
    this.listener.moved();
  }

  listen() {
    const on = (type, handler) => this.canvas.addEventListener(type, handler, { passive: false });
    on("wheel", (event) => {
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels * (event.ctrlKey ? 0.01 : 0.002)), event.offsetX, event.offsetY);
    });
    on("pointerdown", (event) => {
      if (event.button !== 0) return;
      this.canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      this.dragged = this.pointers.size > 1;
    });
    on("pointermove", (event) => {
      if (this.pointers.has(event.pointerId)) this.drag(event.pointerId, event.offsetX, event.offsetY);
      else this.listener.pointed(event.offsetX, event.offsetY);
    });
    on("pointerup", (event) => {
      if (this.pointers.delete(event.pointerId) && !this.dragged)
        this.listener.clicked(event.offsetX, event.offsetY);
    });
    on("pointercancel", (event) => this.pointers.delete(event.pointerId));
    on("pointerleave", () => this.listener.left());
    on("keydown", (event) => {
      const action = {
        ArrowLeft: () => this.pan(60, 0),
        ArrowRight: () => this.pan(-60, 0),
        ArrowUp: () => this.pan(0, 60),
        ArrowDown: () => this.pan(0, -60),
        "+": () => this.zoom(1.5),
        "=": () => this.zoom(1.5),
        "-": () => this.zoom(1 / 1.5),
        0: () => this.fit(),
      }[event.key];
      if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      action();
    });
  }

  drag(pointer, x, y) {
    const [lastX, lastY] = this.pointers.get(pointer);
    if (!this.dragged && Math.hypot(x - lastX, y - lastY) < DRAG_PIXELS) return;
    this.dragged = true;
    this.pointers.set(pointer, [x, y]);
    const other = [...this.pointers].find(([id]) => id !== pointer)?.[1];
    this.pan((x - lastX) / this.pointers.size, (y - lastY) / this.pointers.size);
    if (other) {
      const span = (px, py) => Math.max(Math.hypot(px - other[0], py - other[1]), 1);
      this.zoom(span(x, y) / span(lastX, lastY), (x + other[0]) / 2, (y + other[1]) / 2);
    }
  }
}
