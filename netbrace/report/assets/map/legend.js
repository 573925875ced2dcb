// The key under the map. It names what is drawn at the moment.

const KEY_SIZE = 24;
const KEY_MIDDLE = [KEY_SIZE / 2, KEY_SIZE / 2];

function key(draw) {
  const pen = new Pen(element("canvas", { className: "key" }));
  pen.clear(KEY_SIZE, KEY_SIZE);
  draw(pen);
  return pen.canvas;
}

function lineKey(kind) {
  const across = [2, KEY_SIZE - 2].map((x) => [x, KEY_SIZE / 2]);
  const width = kind === "before" ? 0.3 : 2.2;
  return key((pen) => STROKES[kind](width).forEach((stroke) => pen.runs([across], stroke)));
}

/** `lines` and `marks` have a kind and perhaps a label; `ports` titles the rings, if any site has one. */
function drawLegend(lines, marks, ports) {
  const entries = [
    ...lines.map(({ kind, label }) => [lineKey(kind), label]),
    ...marks.map(({ kind, label }) => [key((pen) => SYMBOLS[kind](pen, [KEY_MIDDLE], 4, 7.5)), label]),
    [key((pen) => portRing(pen, KEY_MIDDLE, 7, 2, 3)), ports],
  ];
  const labelled = entries.filter(([, label]) => label);
  byId("legend").replaceChildren(...labelled.map((entry) => element("span", {}, ...entry)));
}
