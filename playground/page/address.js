// The page's state in the fragment of its address, which a browser sends to no server.

import { deflateSync, inflateSync, strFromU8, strToU8 } from "fflate";

const FIELDS = ["grammar", "text", "start", "flags", "tab"];
// A few bytes of a link could otherwise stand for gigabytes.
const MAX_STATE_BYTES = 16 << 20;
// Browsers refuse addresses from about a megabyte on.
const MAX_LENGTH = 1_000_000;
// Safari allows a hundred changes of the address in ten seconds.
const PAUSE_MILLISECONDS = 110;

function encode(state) {
  const bytes = deflateSync(strToU8(JSON.stringify(FIELDS.map((field) => state[field]))));
  return "#" + btoa(strFromU8(bytes, true)).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

// Gives null if the address has no state, and throws if it has a damaged one.
export function readAddress() {
  if (!location.hash) return null;
  const bytes = strToU8(atob(location.hash.slice(1).replaceAll("-", "+").replaceAll("_", "/")), true);
  const values = JSON.parse(strFromU8(inflateSync(bytes, { out: new Uint8Array(MAX_STATE_BYTES) })));
  if (!FIELDS.every((_, index) => typeof values[index] === "string")) throw new Error("a field is missing");
  return Object.fromEntries(FIELDS.map((field, index) => [field, values[index]]));
}

export class Address {
  #state;
  #onFit;
  #timer = null;
  #isStale = false;

  // `state` gives the state as it is now. `onFit` hears whether each one fits in an address.
  constructor(state, onFit) {
    this.#state = state;
    this.#onFit = onFit;
  }

  // Writes the state at once, or after the pause that follows the last change.
  update() {
    this.#isStale = true;
    if (this.#timer !== null) return;
    this.write();
    this.#timer = setTimeout(() => {
      this.#timer = null;
      if (this.#isStale) this.update();
    }, PAUSE_MILLISECONDS);
  }

  write() {
    this.#isStale = false;
    const fragment = encode(this.#state());
    this.#onFit(fragment.length <= MAX_LENGTH);
    if (fragment.length <= MAX_LENGTH) history.replaceState(null, "", fragment);
  }

  // Leaves the state so far where the Back button finds it.
  keep() {
    this.write();
    history.pushState(null, "");
  }
}
