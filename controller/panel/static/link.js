// The connection to the controller. A tap is sent once, at once, or not at all.

/** @import { State, Station } from "./types.js" */

const STALE_MS = 1500;
const GET_MS = 5000;
const WATCH_MS = 200;
let heardAt = 0;

// A link from a QR code ends in the key to a post. The key is stored, and taken out of the address bar.
const givenKey = new URLSearchParams(location.hash.slice(1)).get("key");
if (givenKey) {
  localStorage.setItem("key", givenKey);
  history.replaceState(null, "", location.pathname + location.search);
}

export const isLive = () => Date.now() - heardAt < STALE_MS;

// The caller says which type from types.js the reply has.
/** @param {string} route @returns {Promise<any>} */
export async function get(route) {
  const response = await fetch(route, { signal: AbortSignal.timeout(GET_MS) });
  return response.json();
}

// Gives the reply's fields, and whether it is `ok`. The caller says which kind of Reply from types.js that is.
/** @param {string} route @param {object} body @returns {Promise<any>} */
export async function post(route, body, patienceMs = STALE_MS) {
  const response = await fetch(route, {
    method: "POST",
    headers: { "Content-Type": "application/json", Authorization: `Bearer ${localStorage.getItem("key") ?? ""}` },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(patienceMs),
  });
  return { ok: response.ok, ...(await response.json()) };
}

// Keeps a WebSocket open. Each time that it opens one, it first fetches the station, which may have changed.
/**
 * @param {object} listeners
 * @param {(station: Station) => void} listeners.onStation
 * @param {(state: State) => void} listeners.onState
 * @param {(isLive: boolean) => void} listeners.onLiveness
 */
export function connect({ onStation, onState, onLiveness }) {
  /** @type {WebSocket | null} */
  let socket = null;
  let triedAt = 0;

  async function open() {
    triedAt = Date.now();
    socket?.close();
    socket = null;
    const station = await get("/panel/station");
    const opened = new WebSocket(new URL("/panel/live", location.href.replace(/^http/, "ws")));
    socket?.close();
    socket = opened;
    onStation(station);
    opened.addEventListener("message", (event) => {
      if (socket !== opened) return;
      // After a sleep, what was queued on this socket is old. A new one starts from the present.
      if (heardAt > triedAt && !isLive()) return watch();
      heardAt = Date.now();
      onState(JSON.parse(event.data));
      onLiveness(true);
    });
  }

  function watch() {
    onLiveness(isLive());
    if (!isLive() && Date.now() - triedAt > STALE_MS) open().catch(() => onLiveness(false));
  }

  setInterval(watch, WATCH_MS);
  document.addEventListener("visibilitychange", watch);
  watch();
}
