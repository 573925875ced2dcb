// The list of single failures, and the tile that names the worst.

const PAGE_OF_FAILURES = 40;

class FailureList {
  /** `actions` can fail(failures) and hover(failure). */
  constructor(detours, state, words, actions) {
    Object.assign(this, { state, words, actions, shown: PAGE_OF_FAILURES, rows: [] });
    this.ranking = new Ranking(detours, () => this.render());
    byId("more-failures").onclick = () => {
      this.shown *= 3;
      this.render();
    };
    byId("examine").onclick = () => this.ranking.run();
  }

  effect({ cutOff, added }) {
    if (cutOff) return `${whole(cutOff)} cut off`;
    return added ? `+${this.words.length(added)}` : "no detour";
  }

  render() {
    const { ranked, failures, running, complete } = this.ranking;
    const listed = ranked.slice(0, this.shown);
    this.rows = listed.map((entry) => [entry.failure, this.row(entry, ranked[0])]);
    byId("failure-list").replaceChildren(...this.rows.map(([, button]) => element("li", {}, button)));
    byId("more-failures").hidden = ranked.length <= this.shown;
    byId("examine").hidden = running || complete;
    const share = complete ? "" : `${whole(ranked.length)} of `;
    byId("examined").textContent = `${share}${whole(failures.length)}${running ? "\u2026" : ""}`;
    byId("ranking").ariaBusy = running;
    if (ranked.length || !running) this.fillTile();
    this.mark();
  }

  row(entry, worst) {
    const { words, actions, state } = this;
    const { failure } = entry;
    const button = element(
      "button",
      {
        className: entry.cutOff ? "parting" : "",
        title: words.name(failure),
        onclick: () =>
          actions.fail(state.failures.length === 1 && alike(state.failures[0], failure) ? [] : [failure]),
        onmouseenter: () => actions.hover(failure),
        onmouseleave: () => actions.hover(null),
      },
      element("small", {}, words.kind(failure)),
      element("span", {}, words.name(failure)),
      element("b", {}, this.effect(entry)),
    );
    const share = entry.cutOff ? entry.cutOff / worst.cutOff : entry.added / (worst.added || Infinity);
    button.style.setProperty("--share", `${Math.min(100, 100 * share)}%`);
    return button;
  }

  /** Show which of the listed failures are in force. */
  mark() {
    for (const [failure, button] of this.rows)
      button.ariaPressed = this.state.failures.some((other) => alike(other, failure));
  }

  fillTile() {
    const { ranked, complete, partial } = this.ranking;
    const [worst] = ranked;
    const tile = byId("worst");
    tile.hidden = !worst;
    if (!worst) return;
    const name = `${this.words.kind(worst.failure).toLowerCase()} ${this.words.name(worst.failure)}`;
    const harmless = !worst.cutOff && !worst.added;
    const remark = worst.cutOff ? `when ${name} fails` : `detour when ${name} fails; nobody is cut off`;
    tile.querySelector("dt").textContent = `Worst single failure${complete && !partial ? "" : " found"}`;
    tile.querySelector("b").textContent = this.effect(worst);
    tile.querySelector("small").textContent = harmless
      ? "no route gets longer"
      : complete || worst.cutOff
        ? remark
        : `detour when ${name} fails`;
    Object.assign(tile.querySelector("button"), {
      disabled: false,
      onclick: () => this.actions.fail([worst.failure]),
    });
  }
}
