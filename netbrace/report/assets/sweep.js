// Opening the report of a sweep's cell. The address names the cell, so that Back and bookmarks work.

const cells = embedded("cells");
const viewer = byId("viewer");

function follow() {
  const cell = Number(location.hash.slice(1)) - 1;
  if (!cells.reports[cell]) {
    byId("report").replaceChildren();
    return viewer.close();
  }
  const count = cells.reports.length;
  byId("cell-name").textContent = cells.names[cell];
  byId("previous").href = `#${((cell + count - 1) % count) + 1}`;
  byId("next").href = `#${((cell + 1) % count) + 1}`;
  if (!viewer.open) viewer.showModal();
  // A frame that is reused would add its own steps to the browser's history.
  const srcdoc = cells.reports[cell].map((piece) => cells.pieces[piece]).join("");
  byId("report").replaceChildren(element("iframe", { title: cells.names[cell], srcdoc }));
}

for (const row of document.querySelectorAll("#table tbody"))
  row.onclick = () => (location.hash = row.querySelector("a").hash);
viewer.addEventListener("cancel", () => byId("back").click());
addEventListener("hashchange", follow);
follow();
