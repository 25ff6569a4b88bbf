// The route of a van, or of a driver who has won.

import { post } from "./api.js";
import { field, h, notice, sheet } from "./dom.js";
import { clock, counted, dotted, load, span } from "./words.js";

// What to do at a stop, and the word for having done it.
const TASKS = {
  load: ["Load", "Loaded"],
  collect: ["Collect", "Collected"],
  deliver: ["Deliver", "Delivered"],
  "hand in": ["Hand in", "Handed in"],
  "hand over": ["Hand over to another driver"],
  "take over": ["Take over from another driver"],
};
const STATUSES = { failed: "× Failed", cancelled: "Cancelled", returning: "Bring back" };

const isOpen = (order) => order.status === "open";
const atDoor = (stop) => stop.task === "deliver" || stop.task === "collect";
const finished = (stop) => stop.orders.every((order) => ["done", "failed", "cancelled"].includes(order.status));

function reportButton(stop, orders, outcome) {
  const word = outcome === "done" ? TASKS[stop.task][1] : "Failed";
  const what = orders.length > 1 ? counted(orders.length, "parcel") : `Order ${orders[0].id}`;
  const note = outcome === "done" ? "Note (optional)" : "What went wrong?";
  const ask = () =>
    sheet(
      `${what}: ${word.toLowerCase()}`,
      [h("p.muted", stop.address), field(note, { name: "note", rows: 2, maxlength: 1000 }, "textarea")],
      "Confirm",
      (values) => post("reports", { orders: orders.map((order) => order.id), action: stop.action, outcome, note: values.note }),
    );
  return h(outcome === "done" ? "button.primary" : "button", { onclick: ask }, word);
}

function chip(stop, order) {
  const word = order.status === "done" ? `✓ ${TASKS[stop.task][1]}` : STATUSES[order.status];
  return word && h(`span.chip.${order.status}`, word);
}

const navigate = (stop) => stop.navigate && h("a.button", { href: stop.navigate, target: "_blank", rel: "noreferrer" }, "Navigate");

function doorOrder(stop, order, withNavigation) {
  const facts = dotted(order.name && `Order ${order.id}`, span(order.window), load(order.load));
  const phone = isOpen(order) && order.phone && h("a", { href: `tel:${order.phone.replace(/[^\d+]/g, "")}` }, order.phone);
  return h(
    ".stack.order",
    h(".row", h(".tight.grow", h("strong", order.name || `Order ${order.id}`), h("p.muted.small", facts), phone), chip(stop, order)),
    isOpen(order) && order.notes && h("p.note", order.notes),
    order.note && h("p.muted", `“${order.note}”`),
    isOpen(order) && h(".buttons", withNavigation && navigate(stop), reportButton(stop, [order], "failed"), reportButton(stop, [order], "done")),
  );
}

function parcels(stop, look) {
  const open = stop.orders.filter(isOpen);
  const alike = stop.orders.every((order) => order.status === stop.orders[0].status);
  const named = (order) => (alike || !STATUSES[order.status] ? order.id : `${order.id} (${order.status})`);
  const list = `${counted(stop.orders.length, "parcel")}: ${stop.orders.map(named).join(", ")}`;
  return [
    h(".row", h("p.muted.grow", list), alike && chip(stop, stop.orders[0])),
    look !== "past" && h(".buttons", navigate(stop), open.length && reportButton(stop, open, "done")),
  ];
}

function stopCard(stop, number, look) {
  const when = stop.start === null ? "" : `about ${clock(stop.start)}`;
  const first = stop.orders.find(isOpen);
  return h(
    `article.card.${look}`,
    h(".row.top", h(".badge", String(number)), h(".tight", h("h2", stop.address), h("p.muted.small", dotted(TASKS[stop.task][0], when)))),
    atDoor(stop) ? stop.orders.map((order) => doorOrder(stop, order, order === first)) : parcels(stop, look),
  );
}

export function stopsPage({ stops }) {
  if (!stops.length) return notice("…", "No route yet", "It shows here as soon as the shop has planned it.");
  // Loading and transfers need no report: they are behind once a later stop is done.
  const lastReported = stops.findLastIndex((stop) => stop.orders.some((order) => order.status === "done"));
  const behind = (stop, index) => finished(stop) || (!atDoor(stop) && index < lastReported);
  const next = stops.findIndex((stop, index) => !behind(stop, index));
  const cards = stops.map((stop, index) => stopCard(stop, index + 1, behind(stop, index) ? "past" : index === next ? "next" : ""));
  const past = cards.filter((_, index) => behind(stops[index], index));
  return [
    h(".row", h("h1.grow", next < 0 ? "All done" : "Your stops"), h("p.muted", `${past.length} of ${stops.length} done`)),
    h("progress", { max: stops.length, value: past.length, "aria-label": "Stops done" }),
    cards.filter((card) => !past.includes(card)),
    next >= 0 && past.length && h("h2.muted", "Done"),
    past,
  ];
}
