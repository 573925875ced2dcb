// What the map shows for the state of the report, from the bottom up. The legend is made from the same.

/** Return the layers of `lines` (which of them to draw) and `marks`, the `callouts`, and the `stops` to name first. */
function mapLayers(network, state, words) {
  const { links, candidates, risks, lines, marks, callouts, link_kinds: kinds } = network.data;
  const { outage, failures, detour, paths, damage } = state;
  const ofDesign = (kind, label, which, alpha = 1) => ({ kind, label, lines: links, which, alpha });
  const working = indices(links.source.length).filter((link) => !outage.links.has(link));
  const atRisk = [...new Set(risks.flatMap((risk) => risk.links))].filter((link) => !outage.links.has(link));
  const alpha = paths.length || detour?.after ? 0.45 : 1;
  const everyOne = (layer) => ({ ...layer, which: indices(layer.lines.source.length) });
  const directlyLost = [...outage.links].filter(
    (link) => !network.ends(link).some((v) => outage.sites.has(v)),
  );
  const route = detour?.after ?? detour?.before ?? paths[0];
  const ends = [...state.ends, route?.sites[0], route?.sites.at(-1)].filter(Number.isInteger);
  const failedRisks = failures.filter(({ kind }) => kind === "risk").map(({ at }) => risks[at]);
  const namedRisks = byId("show-risks").checked && !failures.length && !paths.length;
  const tags = (groups, tone) =>
    groups
      .filter((risk) => risk.links.length)
      .map((risk) => ({ text: shortened(risk.name), link: risk.links[0], tone }));
  return {
    lines: [
      ...(byId("show-candidates").checked
        ? [everyOne({ kind: "candidate", label: "Candidate", lines: candidates })]
        : []),
      ofDesign("risk", "In a risk group", byId("show-risks").checked ? atRisk : [], alpha),
      ofDesign("before", "Old route", detour?.before?.links ?? []),
      ...kinds.map(({ kind, label }, i) =>
        ofDesign(
          kind,
          label,
          working.filter((link) => links.kind[link] === i),
          alpha,
        ),
      ),
      ofDesign("lost", "Lost link", [...outage.links]),
      ofDesign("after", "New route", detour?.after?.links ?? []),
      ...paths.map((path, i) =>
        ofDesign(`path-${i % PATH_COLOURS}`, i < PATH_COLOURS && `Path ${i + 1}`, path.links),
      ),
      ...lines.map(everyOne),
    ].filter((layer) => layer.which.length),
    marks: [
      { kind: "beyond", label: "Cut off", sites: damage.sites },
      ...marks,
      { kind: "pair", sites: [...new Set(ends)] },
      { kind: "lost", label: "Failed", sites: [...outage.sites], links: directlyLost },
    ].filter((mark) => mark.sites.length || mark.links?.length),
    callouts: [
      ...callouts,
      ...tags(failedRisks, "trouble"),
      ...tags(namedRisks ? risks.filter((risk) => risk.named) : [], "risk-name"),
    ],
    stops: new Set([
      ...[detour?.before, detour?.after, ...paths].flatMap((shown) => shown?.sites ?? []),
      ...lines.flatMap((layer) => [...layer.lines.source, ...layer.lines.target]),
    ]),
  };
}
