/** @import { Proof } from "./confirm.js" */
/** @import { Session } from "./session.js" */

/**
 * The code that turns two-step login off, in groups of four.
 * @param {Session} session
 * @param {Proof} proof
 * @returns {Promise<string | null>} Null while no second factor is on.
 */
export async function fetchRecoveryCode(session, proof) {
  const { code } = await session.send("POST", "api/two-factor/get-recover", proof);
  return code?.replace(/.{4}(?=.)/g, "$& ") ?? null;
}
