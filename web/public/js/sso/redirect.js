// The redirect to the identity provider, and the return from it.

import { send, vaultUrl } from "../api/http.js";
import { randomBytes, toBase64Url, toUtf8 } from "../crypto/encoding.js";
import { t } from "../i18n/i18n.js";
import { CLIENT_ID } from "../session/session.js";

/** @typedef {{ code: string, codeVerifier: string, redirectUri: string }} Code */
/** @typedef {{ clientId: string, redirectUri: string, state: string, codeChallenge: string }} Request */

/** What Bitwarden's apps take for the organization. The server has one provider, so it is always the same. */
const IDENTIFIER = "fidovault";
const PENDING_LOGIN_KEY = `fidovault:${vaultUrl(".").pathname}:sso`;

/** The usual connector page may be Bitwarden's, which would not return to the web vault's second path. */
function connectorUri() {
  const atSecondPath = location.pathname === vaultUrl("fidovault").pathname;
  return vaultUrl(atSecondPath ? "fidovault-sso-connector.html" : "sso-connector.html").href;
}

/** Leaves the page for the provider. @param {string} destination Where the login is to lead. */
export async function redirectToProvider(destination) {
  const [{ request, codeVerifier }] = await Promise.all([newRequest(""), prevalidate()]);
  try {
    // Only this tab can read it, and it decrypts nothing.
    sessionStorage.setItem(PENDING_LOGIN_KEY, JSON.stringify({ state: request.state, codeVerifier, destination }));
  } catch (cause) {
    throw new Error(t("Single sign-on needs cookies and site data. Allow them for this site."), { cause });
  }
  location.assign(authorizeUrl(request));
}

/**
 * Pairs a code with the login that this tab began.
 * @param {string} code
 * @param {string | null} state
 * @returns {Code & { destination: string }}
 */
export function takePendingLogin(code, state) {
  const pendingLogin = JSON.parse(sessionStorage.getItem(PENDING_LOGIN_KEY) ?? "null");
  if (!pendingLogin || pendingLogin.state !== state)
    throw new Error(t("This login was not started in this tab. Start it again."));
  sessionStorage.removeItem(PENDING_LOGIN_KEY);
  const { codeVerifier, destination } = pendingLogin;
  return { code, redirectUri: connectorUri(), codeVerifier, destination };
}

/** Sends on a login that the CLI, the desktop app or the extension began. @param {Request} request */
export async function redirectAppToProvider(request) {
  await prevalidate();
  location.replace(authorizeUrl({ ...request, state: `${request.state}_identifier=${IDENTIFIER}` }));
}

/**
 * Gets a code in another tab, since leaving this one would end its session.
 * @param {AbortSignal} signal
 * @returns {Promise<Code>} Never settles once `signal` aborts.
 */
export async function codeFromAnotherTab(signal) {
  const { request, codeVerifier } = await newRequest("link:");
  const channel = new BroadcastChannel("ssoLink");
  signal.addEventListener("abort", () => channel.close());
  // Whoever happens to be logged in at the provider must not be linked unasked.
  window.open(`${authorizeUrl(request)}&prompt=login`, "_blank", "noopener");
  return new Promise((resolve) => {
    channel.onmessage = ({ data }) =>
      data.state === request.state && resolve({ code: data.code, codeVerifier, redirectUri: request.redirectUri });
  });
}

function prevalidate() {
  return send("GET", `identity/sso/prevalidate?domainHint=${IDENTIFIER}`);
}

/** @param {string} statePrefix Tells the connector page where the code belongs. */
async function newRequest(statePrefix) {
  const codeVerifier = toBase64Url(randomBytes(32));
  const codeChallenge = toBase64Url(await crypto.subtle.digest("SHA-256", toUtf8(codeVerifier)));
  const state = statePrefix + toBase64Url(randomBytes(32));
  return { codeVerifier, request: { clientId: CLIENT_ID, redirectUri: connectorUri(), state, codeChallenge } };
}

/** @param {Request} request */
function authorizeUrl(request) {
  const query = new URLSearchParams({
    client_id: request.clientId,
    redirect_uri: request.redirectUri,
    response_type: "code",
    state: request.state,
    code_challenge: request.codeChallenge,
    code_challenge_method: "S256",
  });
  return vaultUrl(`identity/connect/authorize?${query}`).href;
}
