// Names and callouts on the map, each in a place that nothing else has taken.

const LONGEST_LABEL = 28;
// A name this near to another site or label could be taken to belong to it.
const ELBOW_ROOM = 7;
// Around a point, best first.
const LABEL_SIDES = [0, 4, 7, 5, 1, 3, 6, 2].map((eighth) =>
  [Math.cos, Math.sin].map((part) => Math.round(100 * part((eighth * TURN) / 8)) / 100),
);

function shortened(name) {
  const letters = [...name];
  return letters.length > LONGEST_LABEL ? `${letters.slice(0, LONGEST_LABEL - 1).join("")}\u2026` : name;
}

class Labels {
  /** `taken` holds boxes [x, y, half width, half height] to keep clear of, and `ink` the lines. */
  constructor(pen, viewport, taken, ink) {
    Object.assign(this, { pen, viewport, taken, ink });
    Object.assign(pen.context, { textAlign: "center", textBaseline: "middle" });
  }

  /** Write a site's name. Only a notable one may cover a site or another label. */
  name(text, point, gap, notable) {
    const context = this.pen.dip({ fill: "ink", stroke: "halo", width: 3.5 });
    context.font = `${notable ? "600 " : ""}11.5px ${this.pen.style.fontFamily}`;
    const shown = shortened(text);
    const box = this.freest(this.boxes(point, gap, context.measureText(shown).width / 2 + 1, 6.5), point);
    if (!box || (!notable && this.clashes(box))) return;
    this.taken.push(box);
    context.strokeText(shown, box[0], box[1]);
    context.fillText(shown, box[0], box[1]);
  }

  /** Write on a tag of the colour `tone`, with a line to the point. */
  callout(text, point, tone) {
    const { pen } = this;
    pen.context.font = `600 12px ${pen.style.fontFamily}`;
    const half = pen.context.measureText(text).width / 2 + 7;
    const box = this.freest([18, 36, 58].flatMap((gap) => this.boxes(point, gap, half, 10)), point);
    if (!box) return;
    const [x, y, wide, high] = box;
    this.taken.push(box);
    const edge = [0, 1].map((i) =>
      Math.min(Math.max(point[i], box[i] - box[i + 2] + 2), box[i] + box[i + 2] - 2),
    );
    pen.runs([[point, edge]], { stroke: tone, width: 1.2 });
    pen.paint([box], (context) => context.roundRect(x - wide, y - high, 2 * wide, 2 * high, 5), {
      fill: tone,
    });
    pen.dip({ fill: "card" }).fillText(text, x, y + 0.5);
  }

  boxes([x, y], gap, wide, high) {
    return LABEL_SIDES.map(([dx, dy]) => [
      x + dx * gap + Math.sign(dx) * wide,
      y + dy * gap + Math.sign(dy) * high,
      wide,
      high,
    ]);
  }

  /** Of the boxes around a point, best first, the one on the canvas that covers and crowds least. */
  freest(boxes, point) {
    const others = this.taken.filter(([x, y]) => x !== point[0] || y !== point[1]);
    let [best, least] = [null, Infinity];
    for (const [rank, box] of boxes.filter((box) => this.inside(box)).entries()) {
      if (rank >= least) break;
      const near = [box[0], box[1], box[2] + ELBOW_ROOM, box[3] + ELBOW_ROOM / 2];
      const harm = rank + 1000 * this.clashes(box) + 8 * this.clashes(near, others) + 2 * this.ink.under(box);
      if (harm < least) [best, least] = [box, harm];
    }
    return best;
  }

  inside([x, y, wide, high]) {
    return x > wide && x < this.viewport.width - wide && y > high && y < this.viewport.height - high;
  }

  clashes([x, y, wide, high], taken = this.taken) {
    return taken.filter((o) => Math.abs(o[0] - x) < o[2] + wide && Math.abs(o[1] - y) < o[3] + high).length;
  }
}
