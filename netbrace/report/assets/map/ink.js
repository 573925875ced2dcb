// Where lines run on the canvas, on a coarse grid, so that labels can keep off them.

const INK_CELL = 4;

class Ink {
  constructor({ width, height }) {
    this.size = [width, height].map((pixels) => Math.ceil(pixels / INK_CELL));
    this.cells = new Uint8Array(this.size[0] * this.size[1]);
  }

  /** Note a run of pixels. The greater its `weight`, the worse it is to cover it. */
  add(run, weight) {
    const points = run.map((point) => point.map((pixels) => pixels / INK_CELL));
    for (let i = 1; i < points.length; i++) this.segment(points[i - 1], points[i], weight);
  }

  segment(from, to, weight) {
    const { size, cells } = this;
    const along = [to[0] - from[0] || 1e-9, to[1] - from[1] || 1e-9];
    // Zoomed in, nearly all of a segment may lie off the canvas.
    const edges = [0, 1].map((i) => [-from[i] / along[i], (size[i] - 0.01 - from[i]) / along[i]]);
    const first = Math.max(0, ...edges.map((both) => Math.min(...both)));
    const last = Math.min(1, ...edges.map((both) => Math.max(...both)));
    for (let t = first, step = 1 / Math.hypot(...along); t <= last; t += step) {
      const cell = ((from[1] + t * along[1]) | 0) * size[0] + ((from[0] + t * along[0]) | 0);
      cells[cell] = Math.max(cells[cell], weight);
    }
  }

  /** The weight under a box [x, y, half width, half height] that lies on the canvas. */
  under([x, y, wide, high]) {
    const [left, right, top, bottom] = [x - wide, x + wide, y - high, y + high].map((at) => (at / INK_CELL) | 0);
    let sum = 0;
    for (let row = top; row <= bottom; row++)
      for (let column = left; column <= right; column++) sum += this.cells[row * this.size[0] + column];
    return sum;
  }
}
