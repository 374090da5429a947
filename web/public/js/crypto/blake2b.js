// BLAKE2b, RFC 7693. Argon2 hashes only a few kilobytes with it, so plain BigInt is fast enough.

/** @import { Bytes } from "./encoding.js" */

const BLOCK = 128;

const IV = BigUint64Array.of(
  0x6a09e667f3bcc908n,
  0xbb67ae8584caa73bn,
  0x3c6ef372fe94f82bn,
  0xa54ff53a5f1d36f1n,
  0x510e527fade682d1n,
  0x9b05688c2b3e6c1fn,
  0x1f83d9abfb41bd6bn,
  0x5be0cd19137e2179n,
);

/** The order in which each round reads the message words, one hex digit a word. */
const SIGMA = [
  "0123456789abcdef",
  "ea489fd61c02b753",
  "b8c052fdae367194",
  "7931dcbe265a40f8",
  "905724afe1bc683d",
  "2c6a0b834d75fe19",
  "c51fed4a0763928b",
  "db7ec13950f4862a",
  "6fe9b308c2d714a5",
  "a2847615fb9e3cd0",
].map((row) => Array.from(row, (digit) => Number.parseInt(digit, 16)));

/** The four columns, then the four diagonals, of the 4×4 state. */
export const QUARTERS = [
  [0, 4, 8, 12],
  [1, 5, 9, 13],
  [2, 6, 10, 14],
  [3, 7, 11, 15],
  [0, 5, 10, 15],
  [1, 6, 11, 12],
  [2, 7, 8, 13],
  [3, 4, 9, 14],
];

/**
 * @param {Uint8Array} message
 * @param {number} length Of the digest, 1 to 64 bytes.
 * @returns {Bytes}
 */
export function blake2b(message, length) {
  const state = IV.slice();
  state[0] ^= 0x01010000n ^ BigInt(length);
  let offset = 0;
  do {
    const block = new Uint8Array(BLOCK);
    block.set(message.subarray(offset, offset + BLOCK));
    offset = Math.min(offset + BLOCK, message.length);
    compress(state, new BigUint64Array(block.buffer), offset, offset === message.length);
  } while (offset < message.length);
  return new Uint8Array(state.buffer).slice(0, length);
}

/**
 * @param {BigUint64Array} state
 * @param {BigUint64Array} words
 * @param {number} bytesRead
 * @param {boolean} last
 */
function compress(state, words, bytesRead, last) {
  const v = BigUint64Array.of(...state, ...IV);
  v[12] ^= BigInt(bytesRead);
  if (last) v[14] = ~v[14];
  for (let round = 0; round < 12; round++) {
    const order = SIGMA[round % SIGMA.length];
    QUARTERS.forEach(([a, b, c, d], i) => {
      v[a] += v[b] + words[order[2 * i]];
      v[d] = rotateRight(v[d] ^ v[a], 32n);
      v[c] += v[d];
      v[b] = rotateRight(v[b] ^ v[c], 24n);
      v[a] += v[b] + words[order[2 * i + 1]];
      v[d] = rotateRight(v[d] ^ v[a], 16n);
      v[c] += v[d];
      v[b] = rotateRight(v[b] ^ v[c], 63n);
    });
  }
  for (let i = 0; i < 8; i++) state[i] ^= v[i] ^ v[i + 8];
}

/**
 * Bits above 64 are left for the BigUint64Array to drop.
 * @param {bigint} word
 * @param {bigint} bits
 */
function rotateRight(word, bits) {
  return (word >> bits) | (word << (64n - bits));
}
