// Where a line runs on the canvas, and what lies under the pointer.

/** The runs of pixels of a line: one from end to end, unless the line has a course of its own. */
function runsOf(viewport, lines, line) {
  const course = lines.courses[line];
  if (!course) return [[viewport.point(lines.source[line]), viewport.point(lines.target[line])]];
  return course.map((run) => run.map(([x, y]) => viewport.pixel(x, y)));
}

/** The point and the heading at a share of the length of the longest run. */
function placeAlong(runs, share) {
  const steps = (run) => run.slice(1).map(([x, y], i) => Math.hypot(x - run[i][0], y - run[i][1]));
  const total = (run) => steps(run).reduce((a, b) => a + b, 0);
  const run = runs.reduce((a, b) => (total(b) > total(a) ? b : a));
  const lengths = steps(run);
  let [i, left] = [0, share * total(run)];
  while (i < lengths.length - 1 && left > lengths[i]) left -= lengths[i++];
  const [[x, y], [toX, toY]] = run.slice(i);
  const t = left / (lengths[i] || 1);
  return [x + t * (toX - x), y + t * (toY - y), Math.atan2(toY - y, toX - x)];
}

function distanceToSegment(x, y, [fromX, fromY], [toX, toY]) {
  const [dx, dy] = [toX - fromX, toY - fromY];
  const t = Math.min(Math.max(((x - fromX) * dx + (y - fromY) * dy) / (dx * dx + dy * dy || 1), 0), 1);
  return Math.hypot(fromX + t * dx - x, fromY + t * dy - y);
}

function siteAt(viewport, x, y, reach) {
  let found = null;
  for (let at = 0; at < viewport.x.length; at++) {
    if (Math.abs(viewport.x[at] - x) > reach) continue;
    const distance = Math.hypot(viewport.x[at] - x, viewport.y[at] - y);
    if (distance < reach) [found, reach] = [{ kind: "site", at }, distance];
  }
  return found;
}

function linkAt(viewport, links, x, y, reach) {
  let found = null;
  links.source.forEach((u, at) => {
    const [from, to] = [viewport.x[u], viewport.x[links.target[at]]];
    if (!links.courses[at] && (Math.min(from, to) > x + reach || Math.max(from, to) < x - reach)) return;
    for (const run of runsOf(viewport, links, at)) {
      for (let i = 1; i < run.length; i++) {
        const distance = distanceToSegment(x, y, run[i - 1], run[i]);
        if (distance < reach) [found, reach] = [{ kind: "link", at }, distance];
      }
    }
  });
  return found;
}
