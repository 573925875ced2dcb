// Coasts and borders under the network, and the scale bar.

const LONGEST_BAR = 110;

/** An outline comes as its first point and then the steps to each next one, in whole multiples of `grain`. */
function outlinePath(outlines, grain) {
  const path = new Path2D();
  for (const steps of outlines) {
    let [x, y] = [0, 0];
    for (let i = 0; i < steps.length; i += 2) {
      [x, y] = [x + steps[i], y + steps[i + 1]];
      path[i ? "lineTo" : "moveTo"](x * grain, y * grain);
    }
  }
  return path;
}

class Basemap {
  constructor({ grain, coasts, borders, provinces }) {
    [this.coasts, this.borders, this.provinces] = [coasts, borders, provinces].map((o) =>
      outlinePath(o, grain),
    );
  }

  draw(pen, viewport) {
    const { context } = pen;
    const { scale } = viewport;
    pen.dip({ fill: "sea" }).fillRect(0, 0, viewport.width, viewport.height);
    context.save();
    context.transform(scale, 0, 0, -scale, ...viewport.pixel(0, 0));
    // The land covers the inner half of its coast, and with it the seams where a continent is cut in two.
    pen.dip({ stroke: "coast", width: 1.4 / scale }).stroke(this.coasts);
    pen.dip({ fill: "land" }).fill(this.coasts);
    pen.dip({ stroke: "border", width: 0.7 / scale, alpha: 0.55 }).stroke(this.provinces);
    pen.dip({ stroke: "border", width: 1.5 / scale }).stroke(this.borders);
    context.restore();
  }
}

/** Size the bar to a round distance, which on Mercator's projection holds at the middle of the view. */
function updateScaleBar(viewport, ground) {
  byId("scale").hidden = !ground;
  if (!ground) return;
  const latitude = (y) => Math.atan(Math.sinh((ground.south + y * ground.side) / ground.radius));
  const shrinking = (y) => (ground.radius ? Math.cos(latitude(y)) : 1);
  const [middle, half] = [viewport.centre[1], viewport.height / 2 / viewport.scale];
  const perPixel = (ground.side * shrinking(middle)) / viewport.scale;
  const power = 10 ** Math.floor(Math.log10(LONGEST_BAR * perPixel));
  const length = power * [5, 2, 1].find((digit) => digit * power <= LONGEST_BAR * perPixel * (1 + ROUNDING));
  let text =
    ground.unit === "km" && length < 1 ? `${rounded(1000 * length)} m` : `${rounded(length)} ${ground.unit}`;
  if (Math.abs(shrinking(middle + half) / shrinking(middle) - 1) > 0.2) {
    const degrees = (latitude(middle) * 360) / TURN;
    text += ` at ${whole(Math.abs(degrees))}\u00b0${degrees < 0 ? "S" : "N"}`;
  }
  byId("scale").textContent = text.trim();
  byId("scale").style.setProperty("--length", `${length / perPixel}px`);
}
