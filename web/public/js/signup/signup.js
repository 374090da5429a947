import { send } from "../api/http.js";
import { createKeyPair } from "../crypto/key-pair.js";
import { DEFAULT_KDF, deriveMasterKey, normalizeEmail } from "../crypto/master-key.js";
import { t } from "../i18n/i18n.js";
import { logInWithCredentials } from "../session/password-login.js";

/**
 * @typedef {{ emailVerificationToken: string }
 *   | { invitationToken: string, name: string }
 *   | { orgInviteToken: string, organizationUserId: string, name: string }} SignUpToken
 */

/**
 * @param {string} email
 * @param {string} name
 * @returns {Promise<string | null>} The verification token, or null if the server mailed it.
 */
export function startSignUp(email, name) {
  return send("POST", "identity/accounts/register/send-verification-email", { email: normalizeEmail(email), name });
}

/**
 * Makes the account's keys, registers it and logs in.
 * @param {{ email: string, password: string, hint: string }} details
 * @param {SignUpToken} signUpToken
 */
export async function finishSignUp({ email: typedEmail, password, hint }, signUpToken) {
  const email = normalizeEmail(typedEmail);
  const { masterKey, keys, ...credentials } = await newAccountKeys(email, password);
  await send("POST", "identity/accounts/register/finish", {
    ...signUpToken,
    email,
    masterPasswordHint: hint || null,
    ...credentials,
    userAsymmetricKeys: keys,
  });
  const session = await logInWithCredentials({ email, masterKey }).catch((cause) => {
    throw new Error(t("Your account was created, but logging in failed. {message}", { message: cause.message }), {
      cause,
    });
  });
  return { session, proof: { masterPasswordHash: masterKey.hash } };
}

/** @param {string} email Normalized. @param {string} password */
export async function newAccountKeys(email, password) {
  const kdf = DEFAULT_KDF;
  const masterKey = await deriveMasterKey(password, email, kdf);
  const user = await masterKey.key.createChild();
  return {
    masterKey,
    masterPasswordAuthentication: { kdf, salt: email, masterPasswordAuthenticationHash: masterKey.hash },
    masterPasswordUnlock: { kdf, salt: email, masterKeyWrappedUserKey: user.wrapped },
    keys: await createKeyPair(user.key),
  };
}
