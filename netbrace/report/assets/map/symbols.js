// How each kind of line and site is drawn, on the map and in the legend. No two differ by colour alone.

const PATH_COLOURS = 6;
const MOST_PORT_SLOTS = 12;
const PATH_DASHES = [[], [10, 4], [3, 4], [12, 4, 3, 4]];

/** For a link of width w, the strokes to lay on top of each other. */
const STROKES = {
  candidate: (w) => [{ stroke: "candidate", width: Math.min(1, 0.5 * w) }],
  new: (w) => [{ stroke: "new", width: w }],
  existing: (w) => [{ stroke: "existing", width: 0.8 * w, dash: [2.6 * w, 1.3 * w] }],
  required: (w) => [
    { stroke: "new", width: 2.2 * w },
    { stroke: "map", width: 0.8 * w },
  ],
  risk: (w) => [{ stroke: "risk", width: 3 * w + 3, dash: [1.5, 3.5] }],
  lost: (w) => [{ stroke: "trouble", width: Math.max(1.5, 0.8 * w), dash: [2, 4] }],
  cut: () => [
    { stroke: "trouble", width: 5, cap: "round" },
    { stroke: "map", width: 2, dash: [0, 6], cap: "round" },
  ],
  mend: () => [{ stroke: "good", width: 3, dash: [9, 4, 2, 4] }],
  before: (w) => [{ stroke: "apart", width: 2 * w + 4, dash: [0, 2 * w + 6], cap: "round" }],
  after: (w) => [{ stroke: "path-0", width: 1.8 * w + 0.6, cap: "round" }],
  hover: (w) => [{ stroke: "new", width: w + 7, alpha: 0.22, cap: "round" }],
};
for (let i = 0; i < PATH_COLOURS; i++)
  STROKES[`path-${i}`] = (w) => [
    { stroke: `path-${i}`, width: w + 2, dash: PATH_DASHES[i % PATH_DASHES.length] },
  ];

const OUTLINED = { fill: "ink", stroke: "map", width: 1.2 };
const HOLLOW = { fill: "map", stroke: "ink", width: 1.4 };

/** Each draws at points, given a plain site's radius r and that of a ring around it. */
const SYMBOLS = {
  site: (pen, at, r) =>
    r < 2 ? pen.squares(at, 0.75 * r, { fill: "ink" }) : pen.discs(at, r, { ...HOLLOW, width: r / 3 }),
  relay: (pen, at, r) => pen.discs(at, 0.7 * r, { fill: "map", stroke: "muted", width: r / 4 }),
  terminal: (pen, at, r) => pen.squares(at, Math.max(0.9 * r, 2), { fill: "ink" }),
  opened: (pen, at, r) => pen.polygons(at, 3, Math.max(2 * r, 4), { ...HOLLOW, fill: "opened", width: 1.2 }),
  root: (pen, at) => pen.polygons(at, 4, 9, OUTLINED),
  hub: (pen, at) => pen.polygons(at, 10, 11, OUTLINED, 0.5),
  unplaced: (pen, at, _, ring) => pen.discs(at, ring, { stroke: "muted", dash: [2, 2] }),
  beyond: (pen, at, _, ring) => pen.polygons(at, 6, ring + 1, { fill: "apart", alpha: 0.75 }),
  short: (pen, at, _, ring) => pen.squares(at, ring, { stroke: "trouble", width: Math.min(2.5, ring / 3) }),
  pair: (pen, at, _, ring) => pen.discs(at, ring + 1, { stroke: "ink", width: 2 }),
  lost(pen, at, r) {
    const size = Math.max(r + 4, 7);
    const stroke = ([x, y], slope) =>
      [-1, 1].map((end) => [x + 0.38 * size * end, y + 0.38 * size * end * slope]);
    pen.discs(at, size, { fill: "trouble" });
    const arms = at.flatMap((point) => [stroke(point, 1), stroke(point, -1)]);
    pen.runs(arms, { stroke: "map", width: size / 4, cap: "round" });
  },
};

/** A ring of one slot for each port allowed, filled as far as they are used. */
function portRing(pen, [x, y], radius, used, allowed) {
  const slotted = allowed <= MOST_PORT_SLOTS;
  const ends = slotted ? indices(allowed + 1) : [0, Math.min(used, allowed), allowed];
  const gap = slotted ? 1 / radius : 0;
  const angle = (slot) => TURN * (ends[slot] / allowed - 0.25);
  const trace = (context, slot) => context.arc(x, y, radius, angle(slot) + gap, angle(slot + 1) - gap);
  for (const slot of indices(ends.length - 1))
    pen.paint([slot], trace, { stroke: "ink", width: 2.2, alpha: ends[slot] < used ? 1 : 0.2 });
}
