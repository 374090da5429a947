import { t } from "../i18n/i18n.js";

/** The vault's own address, sub-path included. */
const ROOT = new URL("../../", import.meta.url);

/** An error response of the server, with a message for the user. */
export class ApiError extends Error {
  /** @param {Response} response @param {any} body */
  constructor(response, body) {
    const serverMessage = messageOf(body);
    super(describe(response, serverMessage, body?.code));
    /** In the server's own words, which no language changes. */
    this.serverMessage = serverMessage;
    this.status = response.status;
    this.body = body;
    /** The check that failed, where the server names it. @type {string | undefined} */
    this.code = body?.code;
  }
}

/**
 * @param {string} method
 * @param {string} path Relative to the vault, such as `api/sync`.
 * @param {object} [body] Sent as a form if it is URLSearchParams or FormData, else as JSON.
 * @param {string} [accessToken]
 * @param {Record<string, string>} [extraHeaders]
 * @returns {Promise<any>} The JSON answer, or null if there is none.
 */
export async function send(method, path, body, accessToken, extraHeaders) {
  const headers = new Headers({ Accept: "application/json", ...extraHeaders });
  if (accessToken) headers.set("Authorization", `Bearer ${accessToken}`);
  /** @type {RequestInit} */
  const request = { method, headers, cache: "no-store" };
  if (body instanceof URLSearchParams || body instanceof FormData) {
    request.body = body;
  } else if (body) {
    headers.set("Content-Type", "application/json");
    request.body = JSON.stringify(body);
  }

  const response = await fetchOrExplain(path, request);
  const text = await response.text();
  const isJson = response.headers.get("Content-Type")?.includes("json");
  if (response.ok && text && !isJson) {
    throw new Error(
      t("The answer did not come from the vault's server. It may be a proxy's login page. Reload and try again."),
    );
  }
  const answer = text && isJson ? JSON.parse(text) : null;
  if (!response.ok) throw new ApiError(response, answer);
  return answer;
}

/** @param {string} path Of a text file, relative to the vault. */
export async function fetchText(path) {
  const response = await fetchOrExplain(path);
  if (!response.ok) throw new ApiError(response, null);
  return response.text();
}

/** @param {string} url @param {string} [accessToken] A signed address, such as an attachment's, needs none. */
export async function fetchBytes(url, accessToken) {
  const headers = new Headers(accessToken ? { Authorization: `Bearer ${accessToken}` } : {});
  const response = await fetchOrExplain(url, { headers, cache: "no-store" });
  if (!response.ok) throw new ApiError(response, await response.json().catch(() => null));
  return new Uint8Array(await response.arrayBuffer());
}

/** @param {string} path Relative to the vault. */
export function vaultUrl(path) {
  return new URL(path, ROOT);
}

/** @param {string} path @param {RequestInit} [request] */
function fetchOrExplain(path, request) {
  return fetch(vaultUrl(path), request).catch((cause) => {
    throw new Error(t("The server cannot be reached. Check your connection and try again."), { cause });
  });
}

/** @param {any} body @returns {string} */
function messageOf(body) {
  const [invalid] = Object.values(body?.validationErrors ?? {}).flat();
  return invalid || body?.ErrorModel?.Message || body?.message || body?.error_description || "";
}

/** @param {Response} response @param {string} serverMessage @param {string} [code] */
function describe({ status, headers }, serverMessage, code) {
  const wait = Number(headers.get("Retry-After"));
  if (status === 429 && wait > 0) {
    return wait > 90
      ? t("Too many attempts. Try again in {count} minutes.", { count: Math.ceil(wait / 60) })
      : t("Too many attempts. Try again in {count} seconds.", { count: Math.max(wait, 2) });
  }
  if (code === "unverified") {
    return t("Verify your email address first. Open the link that was mailed to you, and then log in again.");
  }
  if (serverMessage) return t(serverMessage);
  return t("The server answered with error {status}. Try again in a moment.", { status });
}
