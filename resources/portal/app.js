// Asks the shop what this link may see, draws it, and keeps it current.

import { get, post, token } from "./api.js";
import { customerPage } from "./customer.js";
import { field, form, h, heading, notice } from "./dom.js";
import { offersPage } from "./offers.js";
import { stopsPage } from "./stops.js";
import { money, settings } from "./words.js";

const POLL_MS = { driver: 2000, van: 3000 };
const SLOW_POLL_MS = 8000;
let shown = {};
let timer;
let turn = 0;

/** Scanning the store's code again leads a driver back to their own page. */
function ownToken(joinToken, joined) {
  try {
    if (joined) localStorage.setItem("joined", JSON.stringify({ [joinToken]: joined }));
    return JSON.parse(localStorage.getItem("joined"))?.[joinToken];
  } catch {
    return joined; // private browsing
  }
}

function joinPage() {
  const parts = [
    field("Your name", { name: "name", required: true, maxlength: 60, autocomplete: "name" }),
    field("Phone (optional)", { name: "phone", type: "tel", maxlength: 60, autocomplete: "tel" }),
  ];
  async function join(values) {
    location.replace(`#${ownToken(token(), (await post("join", values)).token)}`);
  }
  return [
    heading("Take parcels on your way", "Name your price for a bundle that suits your trip. No other driver sees it."),
    h(".card", form(parts, "Join", join)),
  ];
}

function driverPage(me, board) {
  if (me.status === "waiting") return notice("…", "Waiting to be admitted", "The shop has your name. This page moves on by itself.");
  if (me.status === "closed") return notice("–", "No more work today", "Thank you for your time.");
  if (me.status === "bidding") return offersPage(me, board);
  const won = me.bids.find((bid) => bid.status === "won");
  return [h(".card.good", heading("You won", `The shop pays you ${money(won.price)} for this bundle.`)), stopsPage(me)];
}

const PAGES = {
  join: joinPage,
  driver: driverPage,
  van: stopsPage,
  customer: customerPage,
  shop: () => notice("✓", "The web shop's link works", "Give it to whoever connects your web shop to Wayside."),
};

function draw(page) {
  document.querySelector("main").replaceChildren(...[page].flat(Infinity).filter(Boolean));
}

function show(me, board) {
  if (me === shown.me && board === shown.board) return;
  if (me.status !== shown.me?.status) scrollTo(0, 0);
  shown = { me, board };
  Object.assign(settings, me.settings);
  document.getElementById("day").textContent = me.day || "Wayside";
  document.getElementById("who").textContent = me.name || "";
  draw(PAGES[me.role](me, board));
}

async function refresh() {
  const mine = ++turn;
  let offline = false;
  clearTimeout(timer);
  try {
    const me = await get("me");
    if (me.role === "join" && ownToken(token())) return location.replace(`#${ownToken(token())}`);
    const current = me.status !== "bidding" || me.offers_version === shown.board?.version;
    const board = current ? shown.board : await get("offers");
    if (mine === turn) show(me, board);
  } catch (trouble) {
    offline = !trouble.status || trouble.status >= 500;
    if (trouble.status === 401 && mine === turn) {
      shown = {};
      draw(notice("×", token() ? "This link has ended" : "Scan the shop's code", "Ask the shop for today's link."));
    }
  }
  if (mine !== turn) return;
  document.getElementById("offline").hidden = !offline;
  timer = setTimeout(() => document.hidden || refresh(), POLL_MS[shown.me?.role] || SLOW_POLL_MS);
}

addEventListener("hashchange", () => {
  shown = {};
  refresh();
});
addEventListener("saved", refresh);
document.addEventListener("visibilitychange", () => document.hidden || refresh());
refresh();
