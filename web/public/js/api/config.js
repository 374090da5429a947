import { send } from "./http.js";

/**
 * @typedef {object} Policy The operator's rules for second factors and keys.
 * @property {"none" | "second-factor" | "fido2"} require
 * @property {boolean} userVerification
 * @property {"any" | "platform" | "cross-platform"} attachment
 * @property {boolean} allowSynced
 * @property {boolean} attestation
 * @property {boolean} restrictsModels
 */

/**
 * @typedef {{ version: string, signups: "open" | "invite" | "closed", mail: boolean, sso: boolean, policy: Policy }}
 *   ServerConfig
 */

/** @returns {Promise<ServerConfig>} */
export async function fetchConfig() {
  return (await send("GET", "api/config")).fidovault;
}
