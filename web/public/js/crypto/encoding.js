/** @typedef {Uint8Array<ArrayBuffer>} Bytes */

const encoder = new TextEncoder();
// A leading U+FEFF is part of the user's text, not a marker to strip.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** @param {string} text @returns {Bytes} */
export function toUtf8(text) {
  return encoder.encode(text);
}

/** @param {Bytes} bytes */
export function fromUtf8(bytes) {
  return decoder.decode(bytes);
}

/** @param {Bytes | ArrayBuffer} data */
export function toBase64(data) {
  return btoa(Array.from(new Uint8Array(data), (byte) => String.fromCharCode(byte)).join(""));
}

/** @param {Bytes | ArrayBuffer} data */
export function toBase64Url(data) {
  return toBase64(data).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/**
 * Reads either alphabet, with or without padding.
 * @param {string} text
 * @returns {Bytes}
 */
export function fromBase64(text) {
  return fromBinary(atob(text.replaceAll("-", "+").replaceAll("_", "/")));
}

/** @param {string} binary As `atob` gives it. @returns {Bytes} */
export function fromBinary(binary) {
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < binary.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/** @param {Uint8Array[]} parts @returns {Bytes} */
export function concat(...parts) {
  const joined = new Uint8Array(parts.reduce((length, part) => length + part.length, 0));
  let offset = 0;
  for (const part of parts) {
    joined.set(part, offset);
    offset += part.length;
  }
  return joined;
}

/** @param {number} length @returns {Bytes} */
export function randomBytes(length) {
  return crypto.getRandomValues(new Uint8Array(length));
}
