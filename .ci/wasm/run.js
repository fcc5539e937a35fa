// Runs the parser of `sums.rs`. The argument is its `.wasm` file.
const assert = require("node:assert");
const fs = require("node:fs");

const compiled = new WebAssembly.Module(fs.readFileSync(process.argv[2]));
const parser = new WebAssembly.Instance(compiled).exports;

function parse(text) {
  const bytes = new TextEncoder().encode(text);
  const address = parser.reserve(bytes.length);
  new Uint8Array(parser.memory.buffer).set(bytes, address);
  return { value: parser.value(), errors: parser.errors() };
}

assert.deepStrictEqual(parse("2 * (3 + 4)"), { value: 14, errors: 0 });
assert.deepStrictEqual(parse(`"${"é".repeat(100)}" + 1`), { value: 101, errors: 0 });
assert.deepStrictEqual(parse("(".repeat(500) + "7" + ")".repeat(500)), { value: 7, errors: 0 });
assert.deepStrictEqual(parse("1 + * 2"), { value: -5, errors: 1 });
