// The page's side of the worker. `src/protocol.rs` has the questions and their answers.

// A question that has become pointless gets this long to end, before its worker is replaced.
const GRACE_MILLISECONDS = 300;

export class Analyst {
  #module;
  #worker = null;
  // Settles when the last question has ended.
  #queue = Promise.resolve();

  static async load() {
    const response = await fetch(new URL("foretoken.wasm", import.meta.url));
    if (!response.ok) throw new Error(`foretoken.wasm could not be fetched (${response.status})`);
    // Streaming would need the host to know the type of a .wasm file.
    return new Analyst(await WebAssembly.compile(await response.arrayBuffer()));
  }

  constructor(module) {
    this.#module = module;
  }

  // Gives `{answer}` or `{error}`. It throws the signal's reason if that is aborted first.
  async ask(document, question, signal) {
    const response = this.#queue.then(() => (signal.aborted ? null : this.#send({ document, question }, signal)));
    this.#queue = response;
    await response;
    signal.throwIfAborted();
    return response;
  }

  #send(request, signal) {
    if (!this.#worker) {
      this.#worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });
      this.#worker.postMessage(this.#module);
    }
    return new Promise((resolve) => {
      let timer;
      const giveUp = () => (timer = setTimeout(end, GRACE_MILLISECONDS, { isSpent: true }));
      const end = (response) => {
        clearTimeout(timer);
        signal.removeEventListener("abort", giveUp);
        if (response.isSpent) {
          this.#worker.terminate();
          this.#worker = null;
        }
        resolve(response);
      };
      signal.addEventListener("abort", giveUp);
      this.#worker.onmessage = ({ data }) => end(data);
      this.#worker.onerror = () => end({ error: "worker.js could not be started", isSpent: true });
      this.#worker.postMessage(request);
    });
  }
}
