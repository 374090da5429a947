/** @import { Bytes } from "../crypto/encoding.js" */
import { t } from "../i18n/i18n.js";

/** @typedef {{ secret: Bytes, hash: string, digits: number, period: number, steam: boolean }} Totp */

const BASE32 = "ABCDEFGHIJKLMNOPQRSTUVWXYZ234567";
const STEAM_ALPHABET = "23456789BCDFGHJKMNPQRTVWXY";
const STEAM_LENGTH = 5;

/** Reads a base32 key, an `otpauth://` address or `steam://KEY`. @param {string} text @returns {Totp} */
export function parseTotp(text) {
  const [, scheme = "", rest = ""] = /^(?:(\w+):\/\/)?(.*)$/s.exec(text.trim()) ?? [];
  const usual = { hash: "SHA-1", digits: 6, period: 30 };
  if (scheme.toLowerCase() !== "otpauth") {
    const steam = scheme.toLowerCase() === "steam";
    return { ...usual, steam, secret: fromBase32(steam ? rest : text) };
  }

  const kind = rest.split(/[/?]/)[0].toLowerCase();
  if (kind === "hotp")
    throw new Error(t("This key is counter-based (HOTP). Only time-based keys (TOTP) are supported."));
  const query = new URLSearchParams(rest.slice(rest.lastIndexOf("?") + 1).replaceAll("&amp;", "&"));
  const given = Object.fromEntries([...query].map(([name, value]) => [name.toLowerCase(), value]));
  const bits = /^SHA-?(1|256|512)$/i.exec(given.algorithm || usual.hash)?.[1];
  const digits = Number(given.digits || usual.digits);
  const period = Number(given.period || usual.period);
  /** @param {string} name */
  const invalid = (name) => new Error(t("The authenticator key has an invalid {name}.", { name: `“${name}”` }));
  if (!bits) throw invalid("algorithm");
  if (!Number.isInteger(digits) || digits < 1 || digits > 10) throw invalid("digits");
  if (!Number.isInteger(period) || period < 1) throw invalid("period");
  const steam = kind === "steam" || given.encoder?.toLowerCase() === "steam";
  return { secret: fromBase32(given.secret ?? ""), hash: `SHA-${bits}`, digits, period, steam };
}

/** The code of RFC 6238. @param {Totp} totp @param {number} [now] In milliseconds. */
export async function totpCode({ secret, hash, digits, period, steam }, now = Date.now()) {
  const counter = new DataView(new ArrayBuffer(8));
  counter.setBigUint64(0, BigInt(Math.floor(now / 1000 / period)));
  const key = await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash }, false, ["sign"]);
  const mac = new DataView(await crypto.subtle.sign("HMAC", key, counter));
  const number = mac.getUint32(mac.getUint8(mac.byteLength - 1) & 0xf) & 0x7fffffff;
  if (!steam) return String(number % 10 ** digits).padStart(digits, "0");
  const base = STEAM_ALPHABET.length;
  const places = Array.from({ length: STEAM_LENGTH }, (_, at) => Math.floor(number / base ** at) % base);
  return places.map((index) => STEAM_ALPHABET[index]).join("");
}

/** Sites print keys in groups, and in either case. @param {string} text @returns {Bytes} */
function fromBase32(text) {
  const letters = text.toUpperCase().replace(/[\s=-]/g, "");
  if (!/^[A-Z2-7]{2,}$/.test(letters)) {
    throw new Error(t("An authenticator key holds only the letters A to Z and the digits 2 to 7."));
  }
  const bits = [...letters].map((letter) => BASE32.indexOf(letter).toString(2).padStart(5, "0")).join("");
  return Uint8Array.from(bits.match(/.{8}/g) ?? [], (byte) => Number.parseInt(byte, 2));
}
