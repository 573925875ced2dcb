// Numbers, sites, links and failures as a planner reads them.

const WHOLE = new Intl.NumberFormat("en-US", { maximumFractionDigits: 0 });
const THREE_DIGITS = new Intl.NumberFormat("en-US", { maximumSignificantDigits: 3 });
const PORT_TITLES = { ports: "Ports", out_ports: "Ports out", in_ports: "Ports in" };

const whole = (number) => WHOLE.format(number);
const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;
const rounded = (number) => (number < 100 ? THREE_DIGITS : WHOLE).format(number);

class Words {
  constructor(data) {
    this.data = data;
  }

  site(site) {
    return this.data.sites.name[site];
  }

  pair(source, target) {
    return `${this.site(source)} ${this.data.directed ? "\u2192" : "\u2013"} ${this.site(target)}`;
  }

  /** The name of a {kind, at}: a site, a link or a risk group, by its position. */
  name({ kind, at }) {
    const { links, risks } = this.data;
    if (kind === "link") return this.pair(links.source[at], links.target[at]);
    return kind === "site" ? this.site(at) : risks[at].name;
  }

  kind({ kind, at }) {
    if (kind === "site") return this.data.demand.hubs.includes(at) ? "Hub" : "Site";
    return kind === "link" ? "Link" : "Risk group";
  }

  /** Where links have no lengths, each counts as one hop. */
  length(length) {
    const { links, unit } = this.data;
    return links.length ? `${rounded(length)}${unit && `\u00a0${unit}`}` : counted(length, "hop");
  }

  size(route) {
    const hops = counted(route.links.length, "hop");
    return this.data.links.length ? `${hops}, ${unitless(this.data)}${this.length(route.length)}` : hops;
  }

  /** What needs a route: pairs, terminals or sites. */
  get client() {
    if (this.data.demand.requirements) return "pair";
    return this.data.marks.some(({ kind }) => kind === "terminal") ? "terminal" : "site";
  }

  ports(ports, site) {
    return `${ports.used[site]}${ports.allowed[site] === null ? "" : ` of ${ports.allowed[site]}`}`;
  }
}

const unitless = (data) => (data.unit ? "" : "length ");
