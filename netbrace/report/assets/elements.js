// Building the page. Names enter it only as text nodes, never as markup.

const byId = (id) => document.getElementById(id);

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const whole = (number) => number.toLocaleString("en-US");
const counted = (number, noun) => `${whole(number)} ${noun}${number === 1 ? "" : "s"}`;

function pairName(data, source, target) {
  return `${data.sites.name[source]} ${data.directed ? "\u2192" : "\u2013"} ${data.sites.name[target]}`;
}

const linkName = (data, link) => pairName(data, data.links.source[link], data.links.target[link]);

const PORT_TITLES = { ports: "Ports", out_ports: "Ports out", in_ports: "Ports in" };
const overLimit = (ports, site) => ports.allowed[site] !== null && ports.used[site] > ports.allowed[site];

function portsText(ports, site) {
  return ports.allowed[site] === null
    ? `${ports.used[site]}`
    : `${ports.used[site]} of ${ports.allowed[site]}`;
}
