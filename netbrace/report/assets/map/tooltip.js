// The facts of the site or link under the pointer.

const risksOf = (data, { kind, at }) =>
  data.risks.filter((risk) => risk[`${kind}s`].includes(at)).map((risk) => risk.name);

function factsOf({ kind, at }, data, words) {
  const { links, sites, ports } = data;
  if (kind === "site") {
    return [
      data.demand.hubs.includes(at) && "Hub",
      at in sites.opening && `Opened, at a cost of ${sites.opening[at]}`,
      ...ports.map((count) => `${PORT_TITLES[count.kind]} used: ${words.ports(count, at)}`),
    ];
  }
  const { label, kind: built } = data.link_kinds[links.kind[at]];
  return [
    built === "existing" ? label : `${label}, cost ${links.cost_text[at]}`,
    links.length && `Length ${words.length(links.length[at])}`,
  ];
}

/** Describe `target` beside the pixel (x, y), or with null hide the tooltip. */
function showTooltip(target, x, y, words) {
  const tooltip = byId("tooltip");
  tooltip.hidden = !target;
  if (!target) return;
  const risks = risksOf(words.data, target);
  const facts = [...factsOf(target, words.data, words), risks.length && `At risk: ${risks.join(", ")}`];
  tooltip.replaceChildren(element("b", {}, words.name(target)), ...facts.filter(Boolean).map(paragraph));
  const beside = (at, size, room) => `${Math.max(0, at + 16 + size > room ? at - 16 - size : at + 16)}px`;
  tooltip.style.left = beside(x, tooltip.offsetWidth, byId("map").clientWidth);
  tooltip.style.top = beside(y, tooltip.offsetHeight, byId("map").clientHeight);
}
