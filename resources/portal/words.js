// Money, distances and times, written as the dispatcher's settings ask.

const KM_PER_MILE = 1.609344;
export const settings = { currency: "", twelve_hours: false, miles: false };

export const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");
export const load = (figures) => (figures.length ? `load ${figures.map((n) => +n.toFixed(2)).join(" / ")}` : "");
export const distance = (km) => (settings.miles ? `${+(km / KM_PER_MILE).toFixed(1)}\u00a0mi` : `${+km.toFixed(1)}\u00a0km`);

export function money(amount) {
  const figure = amount.toFixed(2);
  return /^\p{L}+$/u.test(settings.currency) ? `${figure} ${settings.currency}` : settings.currency + figure;
}

export function clock(minute) {
  const whole = Math.round(minute);
  const hour = Math.floor(whole / 60) % 24;
  const two = (number) => String(number).padStart(2, "0");
  const time = settings.twelve_hours
    ? `${hour % 12 || 12}:${two(whole % 60)} ${hour < 12 ? "am" : "pm"}`
    : `${two(hour)}:${two(whole % 60)}`;
  return whole >= 1440 ? `${time} +${Math.floor(whole / 1440)}` : time;
}

export function span([opens, closes]) {
  if (closes === null) return opens ? `from ${clock(opens)}` : "any time";
  return opens ? `${clock(opens)}–${clock(closes)}` : `by ${clock(closes)}`;
}
