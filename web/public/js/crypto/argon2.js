// Argon2id version 1.3, RFC 9106. WebCrypto lacks it. A 64-bit word is two 32-bit ones, low first.

/** @import { Bytes } from "./encoding.js" */
import { blake2b, QUARTERS } from "./blake2b.js";
import { concat } from "./encoding.js";

/**
 * @typedef {object} Argon2Input
 * @property {Uint8Array} password
 * @property {Uint8Array} salt
 * @property {number} passes
 * @property {number} memoryKiB
 * @property {number} lanes
 * @property {number} length Of the result, in bytes.
 * @property {Uint8Array} [secret]
 * @property {Uint8Array} [associatedData]
 */

/** @typedef {{ memory: Uint32Array, passes: number, lanes: number, laneLength: number }} Matrix */

const VERSION = 0x13;
const TYPE_ID = 2;
const SLICES = 4;
const BLOCK_BYTES = 1024;
const BLOCK_WORDS = BLOCK_BYTES / 4;
const ADDRESSES_PER_BLOCK = 128;
const TWO_32 = 2 ** 32;

/** @param {Argon2Input} input @returns {Bytes} */
export function argon2id(input) {
  const { passes, lanes } = input;
  const laneLength = SLICES * Math.floor(input.memoryKiB / (SLICES * lanes));
  const matrix = { memory: new Uint32Array(lanes * laneLength * BLOCK_WORDS), passes, lanes, laneLength };

  const seed = initialHash(input);
  for (let lane = 0; lane < lanes; lane++) {
    for (const column of [0, 1]) {
      const first = longHash(concat(seed, le32(column, lane)), BLOCK_BYTES);
      blockAt(matrix, lane, column).set(new Uint32Array(first.buffer));
    }
  }

  for (let pass = 0; pass < passes; pass++) {
    for (let slice = 0; slice < SLICES; slice++) {
      for (let lane = 0; lane < lanes; lane++) fillSegment(matrix, pass, slice, lane);
    }
  }

  const final = new Uint32Array(BLOCK_WORDS);
  for (let lane = 0; lane < lanes; lane++) {
    const last = blockAt(matrix, lane, laneLength - 1);
    for (let i = 0; i < BLOCK_WORDS; i++) final[i] ^= last[i];
  }
  return longHash(new Uint8Array(final.buffer), input.length);
}

/** @param {Argon2Input} input */
function initialHash({ password, salt, secret, associatedData, lanes, length, memoryKiB, passes }) {
  const fields = [password, salt, secret, associatedData].flatMap((field = new Uint8Array()) => [
    le32(field.length),
    field,
  ]);
  return blake2b(concat(le32(lanes, length, memoryKiB, passes, VERSION, TYPE_ID), ...fields), 64);
}

/**
 * H′ of the RFC: BLAKE2b stretched to any length.
 * @param {Uint8Array} message
 * @param {number} length
 * @returns {Bytes}
 */
function longHash(message, length) {
  const output = new Uint8Array(length);
  let digest = blake2b(concat(le32(length), message), Math.min(length, 64));
  let offset = 0;
  while (length - offset > 64) {
    output.set(digest.subarray(0, 32), offset);
    offset += 32;
    digest = blake2b(digest, Math.min(length - offset, 64));
  }
  output.set(digest, offset);
  return output;
}

/** @param {Matrix} matrix @param {number} pass @param {number} slice @param {number} lane */
function fillSegment(matrix, pass, slice, lane) {
  const { lanes, laneLength } = matrix;
  const segmentLength = laneLength / SLICES;
  const opening = pass === 0 && slice === 0;
  // The first half of the first pass picks blocks without looking at the password.
  const addressAt = pass === 0 && slice < SLICES / 2 ? independentAddresses(matrix, slice, lane) : null;
  const finished = (pass === 0 ? slice : SLICES - 1) * segmentLength;
  const windowStart = pass === 0 ? 0 : (slice + 1) * segmentLength;

  for (let index = opening ? 2 : 0; index < segmentLength; index++) {
    const column = slice * segmentLength + index;
    const previous = blockAt(matrix, lane, (column + laneLength - 1) % laneLength);
    const random = addressAt ? addressAt(index) : previous;
    const otherLane = opening ? lane : random[1] % lanes;
    const windowSize = otherLane === lane ? finished + index - 1 : finished - (index === 0 ? 1 : 0);
    const position = windowSize - 1 - multiplyHigh(windowSize, multiplyHigh(random[0], random[0]));
    const other = blockAt(matrix, otherLane, (windowStart + position) % laneLength);
    compressInto(blockAt(matrix, lane, column), previous, other);
  }
}

/**
 * @param {Matrix} matrix
 * @param {number} slice
 * @param {number} lane
 * @returns {(index: number) => Uint32Array}
 */
function independentAddresses({ lanes, laneLength, passes }, slice, lane) {
  const zero = new Uint32Array(BLOCK_WORDS);
  const addresses = new Uint32Array(BLOCK_WORDS);
  let current = 0;
  return (index) => {
    const counter = Math.floor(index / ADDRESSES_PER_BLOCK) + 1;
    if (counter !== current) {
      current = counter;
      const input = zero.slice();
      input.set([0, lane, slice, lanes * laneLength, passes, TYPE_ID, counter].flatMap((word) => [word, 0]));
      const half = zero.slice();
      compressInto(half, zero, input);
      compressInto(addresses.fill(0), zero, half);
    }
    return addresses.subarray(2 * (index % ADDRESSES_PER_BLOCK));
  };
}

const work = new Uint32Array(BLOCK_WORDS);

/** Offsets in `work`, four a mix: one BLAKE2b round over each row of a block, then over each column. */
const SCHEDULE = Uint8Array.from(
  [false, true].flatMap((byColumn) =>
    [0, 1, 2, 3, 4, 5, 6, 7].flatMap((line) =>
      QUARTERS.flat().map((i) => 2 * (byColumn ? 2 * line + 16 * (i >> 1) + (i & 1) : 16 * line + i)),
    ),
  ),
);

/**
 * XORs G(x, y) into the target, which is all zeros on the first pass.
 * @param {Uint32Array} target
 * @param {Uint32Array} x
 * @param {Uint32Array} y
 */
function compressInto(target, x, y) {
  for (let i = 0; i < BLOCK_WORDS; i++) {
    work[i] = x[i] ^ y[i];
    target[i] ^= work[i];
  }
  for (let i = 0; i < SCHEDULE.length; i += 4) {
    const a = SCHEDULE[i];
    const b = SCHEDULE[i + 1];
    const c = SCHEDULE[i + 2];
    const d = SCHEDULE[i + 3];
    mix(a, b, d, 32);
    mix(c, d, b, 24);
    mix(a, b, d, 16);
    mix(c, d, b, 63);
  }
  for (let i = 0; i < BLOCK_WORDS; i++) target[i] ^= work[i];
}

/**
 * On the 64-bit words at these offsets: a += b + 2·low(a)·low(b), then d = (d ^ a) rotated right.
 * @param {number} a
 * @param {number} b
 * @param {number} d
 * @param {number} bits
 */
function mix(a, b, d, bits) {
  const low = work[a] + work[b] + 2 * (Math.imul(work[a], work[b]) >>> 0);
  work[a + 1] += work[b + 1] + 2 * multiplyHigh(work[a], work[b]) + ((low / TWO_32) | 0);
  work[a] = low;

  const swap = bits >> 5;
  const shift = bits & 31;
  const x = work[d + swap] ^ work[a + swap];
  const y = work[d + 1 - swap] ^ work[a + 1 - swap];
  work[d] = shift ? (x >>> shift) | (y << (32 - shift)) : x;
  work[d + 1] = shift ? (y >>> shift) | (x << (32 - shift)) : y;
}

/**
 * The upper half of a 32×32-bit product. The floating-point product is off by at most 2¹¹,
 * which rounding removes once the exact lower half is taken away.
 * @param {number} a
 * @param {number} b
 */
function multiplyHigh(a, b) {
  return ((a * b - (Math.imul(a, b) >>> 0)) / TWO_32 + 0.5) >>> 0;
}

/** @param {Matrix} matrix @param {number} lane @param {number} column */
function blockAt({ memory, laneLength }, lane, column) {
  const start = (lane * laneLength + column) * BLOCK_WORDS;
  return memory.subarray(start, start + BLOCK_WORDS);
}

/** @param {number[]} values */
function le32(...values) {
  return new Uint8Array(Uint32Array.from(values).buffer);
}
