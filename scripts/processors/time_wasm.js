// Times loops in a WebAssembly module, and prints their results, times and sizes as JSON.
// @ts-check

const SLOTS_ADDRESS = 4096;
const CALLS = 2048;
const REPEATS = 30;
const ROUNDS = 200;

/** @type {{module: string, symbols: string[], points: string[][]}} */
const { module: path, symbols, points } = JSON.parse(process.argv[2]);
/** @type {Buffer} */
const bytes = require("fs").readFileSync(path);
/** @type {any} */
const exported = new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports;

/**
 * The size of each function's own code. The module imports none.
 * @returns {number[]}
 */
function sizes() {
  const CODE_SECTION = 10;
  let place = 8;
  /** @returns {number} */
  const number = () => {
    const byte = bytes[place++];
    return byte < 128 ? byte : byte - 128 + 128 * number();
  };
  /** @returns {number} */
  const skip = () => {
    const length = number();
    place += length;
    return length;
  };
  while (bytes[place++] !== CODE_SECTION) skip();
  number();
  return Array.from({ length: number() }, skip);
}

const arity = points[0].length;
const slots = new BigInt64Array(exported.memory.buffer, SLOTS_ADDRESS, CALLS * arity);
slots.forEach((_, slot) => (slots[slot] = BigInt(points[Math.floor(slot / arity) % points.length][slot % arity])));

const timed = symbols.map((symbol) => ({
  results: points.map((_, place) => String(exported[symbol](SLOTS_ADDRESS + 8 * arity * place, 1))),
  // An exported function is named by its number.
  size: sizes()[Number(exported[symbol].name)],
  nanoseconds: Infinity,
}));
for (let round = 0; round < ROUNDS; round++) {
  timed.forEach((own, place) => {
    const [loop, start] = [exported[symbols[place]], performance.now()];
    for (let repeat = 0; repeat < REPEATS; repeat++) loop(SLOTS_ADDRESS, CALLS);
    own.nanoseconds = Math.min(own.nanoseconds, ((performance.now() - start) * 1e6) / (REPEATS * CALLS));
  });
}
console.log(JSON.stringify(timed));
