/** @import { Kdf } from "./master-key.js" */
/** @import { UserKey } from "./user-key.js" */
import { deriveMasterKey } from "./master-key.js";

/**
 * The request fields that give an account a new master password and keep its user key.
 * @param {UserKey} userKey
 * @param {string} password
 * @param {string} salt The account's email address.
 * @param {Kdf} kdf
 */
export async function passwordResetFields(userKey, password, salt, kdf) {
  const { hash, key } = await deriveMasterKey(password, salt, kdf);
  return { newMasterPasswordHash: hash, key: await userKey.wrapWith(key) };
}

/**
 * The key derivation of another account, from the server's answer about it.
 * @param {{ kdf: number, kdfIterations: number, kdfMemory: number | null, kdfParallelism: number | null }} answer
 * @returns {Kdf}
 */
export function readKdf({ kdf, kdfIterations, kdfMemory, kdfParallelism }) {
  return { kdfType: kdf, iterations: kdfIterations, memory: kdfMemory, parallelism: kdfParallelism };
}
