// The plan, and helpers that build elements. Text goes in as text nodes, never as markup.

const plan = JSON.parse(document.getElementById("plan").textContent);

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else element.setAttribute(name, value);
  }
  for (const child of children.flat(Infinity)) {
    if (child) element.append(child);
  }
  return element;
}

function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS(byId("map").namespaceURI, tag), attributes, children);
}

function refill(element, ...children) {
  element.replaceChildren();
  return filled(element, {}, children);
}

function shortened(text, longest) {
  const letters = [...text];
  return letters.length > longest ? `${letters.slice(0, longest - 1).join("")}…` : text;
}

function decimal(value, places) {
  const digits = { minimumFractionDigits: places, maximumFractionDigits: places };
  return Math.max(value, 0).toLocaleString("en-US", digits);
}

const siteName = (site) => site.name ?? site.id;
const siteLabel = (site) => (siteName(site) === site.id ? site.id : `${site.name} (${site.id})`);
const fuelColour = (fuel, otherwise) => plan.fuels[fuel]?.colour ?? otherwise;

// Replace site numbers by sites, and let each site know its visits.
for (const site of plan.sites) site.visits = [];
for (const route of plan.routes) {
  for (const [position, stop] of route.stops.entries()) {
    Object.assign(stop, { site: plan.sites[stop.site], route, position });
    [stop.arrival, stop.start, stop.departure] = stop.times;
    stop.site.visits.push(stop);
  }
  route.leaves = route.stops[0].departure;
  route.returns = route.stops.at(-1).start;
}
for (const left of plan.unserved) {
  left.site = Object.assign(plan.sites[left.site], { unserved: true, reason: left.reason });
}
