import { t } from "../i18n/i18n.js";
import { authenticate } from "../webauthn/ceremonies.js";
import { Session } from "./session.js";

/** The protocol's numbers for the second factors that the login code names. */
export const Provider = { email: 1, remember: 5, webAuthn: 7, recoveryCode: 8 };

/**
 * A login by password, by single sign-on or by another device, for which the server requires a second factor.
 * @typedef {object} PendingLogin
 * @property {string} email
 * @property {string} [masterPasswordHash] Only a login by password has it.
 * @property {Record<number, any>} challenges By provider.
 * @property {() => Promise<object | Session>} fetchKeyChallenge Returns new WebAuthn options, or a session if the
 *   server no longer requires a second factor.
 * @property {(fields: Record<string, string>) => Promise<Session>} logIn Repeats the login with these extra fields.
 */

/** Completes a login with a second factor. */
export class SecondStep {
  #login;

  /** @param {PendingLogin} login */
  constructor(login) {
    this.#login = login;
    this.email = login.email;
    this.masterPasswordHash = login.masterPasswordHash ?? "";
    this.challenges = login.challenges;
    this.providers = Object.keys(login.challenges).map(Number);
  }

  /**
   * Each call requests a new challenge, because a challenge expires and can be answered only once.
   * @param {boolean} remember
   * @param {AbortSignal} signal
   */
  async withKey(remember, signal) {
    const options = await this.#login.fetchKeyChallenge();
    if (options instanceof Session) return options;
    return authenticate({ title: t("Log in with a security key"), options, signal }, ({ credential }) =>
      this.withToken(Provider.webAuthn, JSON.stringify(credential), remember),
    );
  }

  /** @param {string} code With or without the spaces and dashes that it is written down with. */
  withRecoveryCode(code) {
    return this.withToken(Provider.recoveryCode, withoutSeparators(code));
  }

  /** @param {number} provider @param {string} token @param {boolean} [remember] */
  withToken(provider, token, remember) {
    return this.#login.logIn(secondFactorFields(provider, token, remember));
  }
}

/** @param {number} provider @param {string} token @param {boolean} [remember] */
export function secondFactorFields(provider, token, remember) {
  return { twoFactorProvider: String(provider), twoFactorToken: token, twoFactorRemember: remember ? "1" : "0" };
}

/** @param {string} code */
export function withoutSeparators(code) {
  return code.replace(/[\s-]/g, "");
}
