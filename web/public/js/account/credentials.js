// Each change here wraps the same user key under a new master key. The server then ends every session.

import { rememberedEmail } from "../browser/storage.js";
/** @import { Kdf } from "../crypto/master-key.js" */
/** @import { Proof } from "../session/confirm-identity.js" */
/** @import { Session } from "../session/session.js" */
import { deriveMasterKey, normalizeEmail } from "../crypto/master-key.js";
import { passwordResetFields } from "../crypto/password-reset.js";
import { strictestRules } from "../master-password/rules.js";

/** @param {Session} session @param {{ password: string, email?: string, kdf?: Kdf }} next */
async function rewrap(session, { password, email = session.email, kdf = session.kdf }) {
  const { hash, key } = await deriveMasterKey(password, email, kdf);
  return {
    authenticationData: { kdf, salt: email, masterPasswordAuthenticationHash: hash },
    unlockData: { kdf, salt: email, masterKeyWrappedUserKey: await session.userKey.wrapWith(key) },
  };
}

/**
 * Fetched again, because the user may have joined an organization after logging in.
 * @param {Session} session
 * @param {Proof} proof
 */
export async function fetchPasswordRules(session, proof) {
  return strictestRules(session.passwordRules, await session.send("POST", "api/accounts/verify-password", proof));
}

/** @param {Session} session @param {Proof} proof @param {{ password: string, hint: string }} next */
export async function changePassword(session, proof, { password, hint }) {
  const credentials = await rewrap(session, { password });
  await session.send("POST", "api/accounts/password", { ...proof, ...credentials, masterPasswordHint: hint });
}

/**
 * Replaces the password that an organization set.
 * @param {Session} session
 * @param {{ password: string, hint: string }} next
 */
export async function replaceTemporaryPassword(session, { password, hint }) {
  const fields = await passwordResetFields(session.userKey, password, session.email, session.kdf);
  await session.send("PUT", "api/accounts/update-temp-password", { ...fields, masterPasswordHint: hint });
}

/** @param {Session} session @param {string} typedPassword @param {Kdf} kdf */
export async function changeKdf(session, typedPassword, kdf) {
  const { masterKey, password } = await session.checkPassword(typedPassword);
  const credentials = await rewrap(session, { password, kdf });
  await session.send("POST", "api/accounts/kdf", { masterPasswordHash: masterKey.hash, ...credentials });
}

/**
 * Has a code mailed to the new address, if the server has mail.
 * @param {Session} session
 * @param {string} typedPassword
 * @param {string} typedEmail
 * @returns {Promise<(code: string) => Promise<void>>} Completes the change.
 */
export async function beginEmailChange(session, typedPassword, typedEmail) {
  const { masterKey, password } = await session.checkPassword(typedPassword);
  const email = normalizeEmail(typedEmail);
  const request = { masterPasswordHash: masterKey.hash, newEmail: email };
  await session.send("POST", "api/accounts/email-token", request);
  const credentials = await rewrap(session, { password, email });
  return async (code) => {
    await session.send("POST", "api/accounts/email", { ...request, ...credentials, token: code });
    if (rememberedEmail().get()) rememberedEmail().set(email);
  };
}
