// Bitwarden's password-protected export: a plain export, encrypted under a key derived from a password of its own.

/** @import { Argon2id, Kdf } from "../crypto/master-key.js" */
import { randomBytes, toBase64 } from "../crypto/encoding.js";
import { DEFAULT_KDF, deriveExportKey } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { FileError } from "./model.js";

/**
 * @param {string} text
 * @param {string} password Used exactly as typed.
 * @param {Kdf} accountKdf
 * @param {Argon2id} [argon2id]
 */
export async function protect(text, password, accountKdf, argon2id) {
  // Whoever has the file can guess without limit, so an old account's low cost is not passed on.
  const kdf = accountKdf.kdfType === 0 && accountKdf.iterations < DEFAULT_KDF.iterations ? DEFAULT_KDF : accountKdf;
  const salt = toBase64(randomBytes(16));
  const key = await deriveExportKey(password, salt, kdf, argon2id);
  const file = {
    encrypted: true,
    passwordProtected: true,
    salt,
    kdfType: kdf.kdfType,
    kdfIterations: kdf.iterations,
    kdfMemory: kdf.memory ?? undefined,
    kdfParallelism: kdf.parallelism ?? undefined,
    encKeyValidation_DO_NOT_EDIT: await key.encryptText(crypto.randomUUID()),
    data: await key.encryptText(text),
  };
  return JSON.stringify(file, null, 2);
}

/** @param {any} file @param {string} password @param {Argon2id} [argon2id] */
export async function unprotect(file, password, argon2id) {
  const { salt, data, encKeyValidation_DO_NOT_EDIT: check } = file;
  const damaged = new FileError(t("The protected export is damaged, or was edited. Export it again."));
  if (![salt, data, check].every((part) => part && typeof part === "string")) throw damaged;
  const key = await deriveExportKey(password, salt, kdfOf(file), argon2id);
  await key.decryptText(check).catch(() => {
    throw new FileError(t("That is not this file's password."));
  });
  return key.decryptText(data).catch(() => {
    throw damaged;
  });
}

/** Bounds the cost, so that a file cannot hang the page. @param {any} file @returns {Kdf} */
function kdfOf({ kdfType, kdfIterations: iterations, kdfMemory: memory, kdfParallelism: parallelism }) {
  /** @param {number} value @param {number} least @param {number} most */
  const within = (value, least, most) => Number.isInteger(value) && value >= least && value <= most;
  const usable =
    (kdfType === 0 && within(iterations, 5000, 10_000_000)) ||
    (kdfType === 1 && within(iterations, 2, 10) && within(memory, 16, 1024) && within(parallelism, 1, 16));
  if (!usable) throw new FileError(t("The file asks for a key derivation that Bitwarden's apps never use."));
  return { kdfType, iterations, memory, parallelism };
}
