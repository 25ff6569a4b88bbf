// One order's status, and the form that says where the car is.

import { post } from "./api.js";
import { field, h, heading, sheet } from "./dom.js";
import { clock, span } from "./words.js";

const STAGES = ["Received", "Planned", "On its way", "Delivered"];
// The headline, and how many stages are reached.
const STATUSES = {
  unplanned: ["We have your order", 1],
  waiting: ["Your delivery is planned", 2],
  "on its way": ["On its way", 3],
  delivered: ["Delivered", 4],
  failed: ["We could not deliver", 0],
  cancelled: ["This order is cancelled", 0],
};

const minutes = (time) => Number(time.slice(0, 2)) * 60 + Number(time.slice(3, 5));

function phonePosition() {
  return new Promise((found, failed) =>
    navigator.geolocation.getCurrentPosition(
      ({ coords }) => found({ lat: coords.latitude, lon: coords.longitude }),
      () => failed(new Error("Your phone did not give its position. Choose “Somewhere else”.")),
      { enableHighAccuracy: true, timeout: 15000 },
    ),
  );
}

/** Two numbers, alone or inside a map's link, are a position. Anything else is an address. */
function typedSpot(text, travel) {
  const pair = text.match(/(-?\d+\.\d+)(?:,\s*|%2C|\s+)(-?\d+\.\d+)/i) || text.match(/^\s*(-?\d+),\s*(-?\d+)\s*$/);
  if (!text.trim()) throw new Error("Say where the car is.");
  if (!pair) return { address: text };
  const [first, second] = pair.slice(1).map(Number);
  return travel === "earth" ? { lat: first, lon: second } : { x: first, y: second };
}

function askWhere(me) {
  const own = [...new Map(me.places.map((visit) => [visit.place, visit.address]))];
  const choices = [
    me.travel === "earth" && isSecureContext && ["here", "Where I am now"],
    me.travel !== "matrix" && ["other", "Somewhere else"],
    ...own.map(([place, address]) => [`place ${place}`, address]),
  ].filter(Boolean);
  const typed = field("Address, or coordinates from a map", { name: "typed", maxlength: 300 });
  const showTyped = () => (typed.hidden = where.value !== "other");
  const where = h("select", { name: "where", onchange: showTyped }, choices.map(([value, text]) => h("option", { value }, text)));
  showTyped();
  const times = h(".buttons", field("From (or now)", { name: "from", type: "time" }), field("Until", { name: "until", type: "time", required: true }));
  sheet("Where is your car?", [h("label", "Parked at", where), typed, times], "Tell the shop", async (values) => {
    let spot = { place: values.where.slice("place ".length) };
    if (values.where === "here") spot = await phonePosition();
    if (values.where === "other") spot = typedSpot(values.typed, me.travel);
    await post("announcements", { ...spot, from: values.from ? minutes(values.from) : null, until: minutes(values.until) });
  });
}

function timing(me) {
  if (me.reported !== null) return `At ${clock(me.reported)}`;
  return me.expected === null ? "" : `Expected at about ${clock(me.expected)}`;
}

export function customerPage(me) {
  const [headline, reached] = STATUSES[me.status];
  const stage = (name, index) =>
    h(".row", h(index < reached ? ".badge.reached" : ".badge", index < reached ? "✓" : ""), h(index < reached ? "strong" : "span.muted", name));
  const place = (visit) =>
    h(".row", h(".tight.grow", h("p", visit.address), h("p.muted.small", span(visit.window))), visit.planned && h("span.chip.open", "Planned"));
  return [
    h("p.muted", `Order ${me.order}`),
    heading(headline, timing(me)),
    reached ? h(".card", STAGES.map(stage)) : h("p.muted", "Please contact the shop if you have questions."),
    me.can_announce &&
      h(
        ".card",
        h("h2", "Where we can deliver"),
        me.places.map(place),
        h("p.muted.small", "We can deliver to your parked car. The driver comes to one of these places."),
        h("button.primary", { onclick: () => askWhere(me) }, "Say where my car is"),
      ),
  ];
}
