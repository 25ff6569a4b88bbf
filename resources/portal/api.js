// Talks to the shop. The link's token is what follows the '#'.

export class Refused extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

const PATIENCE_MS = 10000;
const TRIES = 4;
const known = new Map(); // the last answer to each GET
const unanswered = new Map(); // the key of each POST that may or may not have arrived

export const token = () => location.hash.slice(1);

async function send(path, headers, body) {
  const timeout = new AbortController();
  setTimeout(() => timeout.abort(), PATIENCE_MS);
  const response = await fetch(`api/v1/${path}`, {
    method: body ? "POST" : "GET",
    headers: { Authorization: `Bearer ${token()}`, "Content-Type": "application/json", ...headers },
    signal: timeout.signal,
    body,
  });
  if (response.status < 400) return response;
  const { error } = await response.json().catch(() => ({}));
  throw new Refused(response.status, error || "The shop did not answer. Try again.");
}

/** Gives the very same object for as long as the answer is unchanged. */
export async function get(path) {
  const name = `${token()} ${path}`;
  const last = known.get(name);
  const response = await send(path, last?.tag ? { "If-None-Match": last.tag } : {});
  if (response.status !== 304) known.set(name, { tag: response.headers.get("ETag"), data: await response.json() });
  return known.get(name).data;
}

/** Sent again under the same key until it is answered, so that it counts once. */
export async function post(path, values) {
  const body = JSON.stringify(values);
  const name = `${token()} ${path} ${body}`;
  if (!unanswered.has(name)) unanswered.set(name, crypto.getRandomValues(new Uint32Array(5)).join("-").padEnd(16, "-"));
  for (let attempt = 1; ; attempt++) {
    try {
      const reply = await (await send(path, { "Idempotency-Key": unanswered.get(name) }, body)).json();
      unanswered.clear();
      dispatchEvent(new Event("saved"));
      return reply;
    } catch (trouble) {
      if (trouble.status < 500 && trouble.status !== 429) throw trouble;
      if (attempt === TRIES) throw trouble.status ? trouble : new Error("No connection to the shop. Try again.");
      await new Promise((resume) => setTimeout(resume, 700 * attempt));
    }
  }
}
