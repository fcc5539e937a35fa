// Runs the analysis away from the page. The first message is the compiled module, and each later one a request.

let instance;

onmessage = ({ data: module }) => {
  instance = WebAssembly.instantiate(module);
  onmessage = async ({ data: request }) => {
    try {
      postMessage(respond((await instance).exports, request));
    } catch (error) {
      postMessage({ error: `the analysis stopped: ${error.message}`, isSpent: true });
    }
  };
};

// Each grammar leaves its tables behind, so a worker that has grown this large is replaced.
const MAX_MEMORY = 512 << 20;

function respond({ memory, foretoken_buffer, foretoken_respond }, request) {
  // Growing the memory detaches its buffer, so each view is made after the call.
  const buffer = (length) => {
    const address = foretoken_buffer(length) >>> 0;
    return new Uint8Array(memory.buffer, address, length);
  };
  // Half a surrogate pair is no character to Rust. Its replacement has the same length.
  const wellFormed = (_, value) => (typeof value === "string" ? value.toWellFormed() : value);
  const bytes = new TextEncoder().encode(JSON.stringify(request, wellFormed));
  buffer(bytes.length).set(bytes);
  const response = JSON.parse(new TextDecoder().decode(buffer(foretoken_respond())));
  return { ...response, isSpent: memory.buffer.byteLength > MAX_MEMORY };
}
