// The bundles on offer, each with a sketch, and the driver's own bids.

import { post } from "./api.js";
import { field, h, heading, notice, sheet, svg } from "./dom.js";
import { counted, distance, dotted, load, money, settings, span } from "./words.js";

const COMPASS = ["North", "North-east", "East", "South-east", "South", "South-west", "West", "North-west"];
const PAGE = 30;
const choice = { direction: "", count: PAGE };

const reach = (offer) => Math.max(0, ...offer.areas.map((area) => Math.hypot(...area)));

function direction(offer) {
  const [east, north] = offer.areas.reduce(([x, y], area) => [x + area[0], y + area[1]], [0, 0]);
  return east || north ? COMPASS[(Math.round((Math.atan2(east, north) * 4) / Math.PI) + 8) % 8] : "Near the store";
}

/** The store is in the middle and north is up. */
function sketch(offer, areaSize) {
  const scale = 40 / Math.max(reach(offer), Math.hypot(...offer.start), areaSize * 2);
  const at = ([east, north]) => [east * scale, -north * scale];
  const outward = [...offer.areas].sort((a, b) => Math.hypot(...a) - Math.hypot(...b));
  const radius = Math.min(9, Math.max(4, areaSize * scale * 0.7));
  return svg(
    "svg",
    { class: "sketch", viewBox: "-52 -52 104 104", role: "img", "aria-label": `Rough areas: ${direction(offer)}` },
    [20, 40].map((r) => svg("circle", { class: "ring", r })),
    svg("text", { x: -47, y: -39 }, "N↑"),
    svg("polyline", { class: "way", points: [offer.start, ...outward].map(at).join(" ") }),
    offer.areas.map(at).map(([cx, cy]) => svg("circle", { class: "area", cx, cy, r: radius })),
    svg("rect", { class: "store", x: -3.5, y: -3.5, width: 7, height: 7, rx: 1.5 }),
  );
}

function facts(offer) {
  return [
    h("p", dotted(counted(offer.stops, "stop"), counted(offer.parcels, "parcel"))),
    h("p.muted.small", dotted(span(offer.window), load(offer.load), offer.skills.join(", "))),
  ];
}

const title = (offer) => direction(offer) + (reach(offer) ? `, to ${distance(reach(offer))}` : "");

function askPrice(offer, bid, areaSize) {
  const label = settings.currency ? `Your price (${settings.currency})` : "Your price";
  const price = { name: "price", inputmode: "decimal", required: true, autofocus: true, autocomplete: "off", value: bid?.price };
  sheet(title(offer), [sketch(offer, areaSize), h(".tight", facts(offer)), field(label, price)], "Send bid", async (values) => {
    const typed = values.price.trim().replace(",", ".");
    if (!/^(\d+(\.\d{0,2})?|\.\d{1,2})$/.test(typed)) throw new Error("Give a price such as 8 or 8.50.");
    await post("bids", { bundle: offer.bundle, price: Number(typed) });
  });
}

function withdrawButton(bid) {
  const ask = () =>
    sheet("Withdraw your bid?", h("p.muted", `You asked ${money(bid.price)}.`), "Withdraw", () => post("withdrawals", { bundle: bid.bundle }));
  return h("button", { onclick: ask }, "Withdraw");
}

function offerCard(offer, bid, areaSize) {
  const open = bid?.status === "open";
  const chip = bid && (open ? h("span.chip.open", `Your bid: ${money(bid.price)}`) : h("span.chip", `${money(bid.price)} was declined`));
  const ask = h(open ? "button" : "button.primary", { onclick: () => askPrice(offer, bid, areaSize) }, open ? "Change" : "Bid");
  return h(
    `article.card.${open ? "next" : ""}`,
    h(".row", sketch(offer, areaSize), h(".tight.grow", h("h2", title(offer)), facts(offer), chip)),
    h(".buttons", open && withdrawButton(bid), ask),
  );
}

/** A bid whose bundle is not among the offers. */
function bidCard(bid) {
  const text = h("p.grow", dotted(counted(bid.parcels, "parcel"), money(bid.price)));
  return h(".card.past", h(".row", text, bid.status === "open" ? withdrawButton(bid) : h("span.chip", "Not chosen")));
}

export function offersPage(me, board) {
  const bids = new Map(me.bids.map((bid) => [bid.bundle, bid]));
  const offered = new Set(board.offers.map((offer) => offer.bundle));
  const others = me.bids.filter((bid) => !offered.has(bid.bundle)).map(bidCard);
  if (!offered.size) return [notice("…", "Nothing on offer just now", "Bundles show here as soon as the shop offers them."), others];

  const card = (offer) => offerCard(offer, bids.get(offer.bundle), board.area_size);
  const rest = board.offers.filter((offer) => !bids.has(offer.bundle));
  const ways = COMPASS.filter((way) => rest.some((offer) => direction(offer) === way));
  if (!ways.includes(choice.direction)) choice.direction = "";
  const list = h(".stack");
  function fill(change) {
    Object.assign(choice, change);
    const wanted = rest.filter((offer) => !choice.direction || direction(offer) === choice.direction);
    list.replaceChildren(...wanted.slice(0, choice.count).map(card));
    if (wanted.length > choice.count) list.append(h("button", { onclick: () => fill({ count: choice.count + PAGE }) }, "Show more"));
  }
  fill({});
  const filter = h(
    "select",
    { onchange: (event) => fill({ direction: event.target.value, count: PAGE }) },
    ["", ...ways].map((way) => h("option", { value: way, selected: way === choice.direction }, way || "Any direction")),
  );
  return [
    heading(`${counted(offered.size, "bundle")} on offer`, "Bid on as many as suit you. You win one at most, and then see its addresses."),
    board.offers.filter((offer) => bids.has(offer.bundle)).map(card),
    others,
    ways.length > 1 && h("label", "Which way are you going?", filter),
    list,
  ];
}
