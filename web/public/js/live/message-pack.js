/** @import { Bytes } from "../crypto/encoding.js" */
import { fromUtf8 } from "../crypto/encoding.js";

const TIMESTAMP = -1;

/**
 * Splits a SignalR frame into its messages. Each is a length, 7 bits a byte, and then MessagePack.
 * @param {Bytes} frame
 * @returns {any[]}
 */
export function readFrame(frame) {
  const reader = new Reader(frame);
  const messages = [];
  while (!reader.done) messages.push(new Reader(reader.take(reader.varint())).value());
  return messages;
}

class Reader {
  #bytes;
  #at = 0;

  /** @param {Bytes} bytes */
  constructor(bytes) {
    this.#bytes = bytes;
  }

  get done() {
    return this.#at >= this.#bytes.length;
  }

  /** @param {number} length */
  take(length) {
    if (this.#at + length > this.#bytes.length) throw new RangeError("The message is cut short.");
    this.#at += length;
    return this.#bytes.subarray(this.#at - length, this.#at);
  }

  /** @returns {number} */
  varint() {
    const [byte] = this.take(1);
    return byte < 0x80 ? byte : byte - 0x80 + 0x80 * this.varint();
  }

  /** @returns {unknown} */
  value() {
    const [tag] = this.take(1);
    /** The width of a number or length, which doubles from one tag of a family to the next. @param {number} first */
    const width = (first) => 2 ** (tag - first);
    if (tag < 0x80) return tag;
    if (tag < 0x90) return this.#map(tag - 0x80);
    if (tag < 0xa0) return this.#list(tag - 0x90);
    if (tag < 0xc0) return fromUtf8(this.take(tag - 0xa0));
    if (tag < 0xc4) return tag < 0xc2 ? null : tag === 0xc3;
    if (tag < 0xc7) return this.take(this.#unsigned(width(0xc4)));
    if (tag < 0xca) return this.#extension(this.#unsigned(width(0xc7)));
    if (tag === 0xca) return viewOf(this.take(4)).getFloat32(0);
    if (tag === 0xcb) return viewOf(this.take(8)).getFloat64(0);
    if (tag < 0xd0) return this.#unsigned(width(0xcc));
    if (tag < 0xd4) return Number(BigInt.asIntN(8 * width(0xd0), toBigInt(this.take(width(0xd0)))));
    if (tag < 0xd9) return this.#extension(width(0xd4));
    if (tag < 0xdc) return fromUtf8(this.take(this.#unsigned(width(0xd9))));
    if (tag < 0xde) return this.#list(this.#unsigned(2 * width(0xdc)));
    if (tag < 0xe0) return this.#map(this.#unsigned(2 * width(0xde)));
    return tag - 0x100;
  }

  /** @param {number} width */
  #unsigned(width) {
    return Number(toBigInt(this.take(width)));
  }

  /** @param {number} length */
  #list(length) {
    const list = [];
    while (list.length < length) list.push(this.value());
    return list;
  }

  /** @param {number} size */
  #map(size) {
    const entries = [];
    while (entries.length < size) entries.push([this.value(), this.value()]);
    return Object.fromEntries(entries);
  }

  /** @param {number} length */
  #extension(length) {
    const type = viewOf(this.take(1)).getInt8(0);
    const data = this.take(length);
    if (type !== TIMESTAMP) return data;
    const secondsBits = length === 12 ? 64 : 34;
    const packed = toBigInt(data);
    const seconds = length === 12 ? BigInt.asIntN(secondsBits, packed) : BigInt.asUintN(secondsBits, packed);
    const nanoseconds = packed >> BigInt(secondsBits);
    return new Date(Number(seconds * 1000n + nanoseconds / 1_000_000n));
  }
}

/** @param {Bytes} bytes */
const viewOf = (bytes) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** @param {Bytes} bytes */
const toBigInt = (bytes) => bytes.reduce((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
