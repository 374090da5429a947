/** The vault's own address, sub-path included. */
const ROOT = new URL("../../", import.meta.url);

/** A refusal by the server, worded for the user. */
export class ApiError extends Error {
  /** @param {Response} response @param {any} body */
  constructor(response, body) {
    super(describe(response, body));
    this.status = response.status;
    this.body = body;
    /** The check that failed, where the server names it. @type {string | undefined} */
    this.code = body?.code;
  }
}

/**
 * @param {string} method
 * @param {string} path Relative to the vault, such as `api/sync`.
 * @param {object} [body] Sent as a form if it is URLSearchParams, else as JSON.
 * @param {string} [accessToken]
 * @returns {Promise<any>} The JSON answer, or null if there is none.
 */
export async function send(method, path, body, accessToken) {
  const headers = new Headers({ Accept: "application/json" });
  if (accessToken) headers.set("Authorization", `Bearer ${accessToken}`);
  /** @type {RequestInit} */
  const request = { method, headers, cache: "no-store" };
  if (body instanceof URLSearchParams) {
    request.body = body;
  } else if (body) {
    headers.set("Content-Type", "application/json");
    request.body = JSON.stringify(body);
  }

  const response = await reach(path, request);
  const text = await response.text();
  const isJson = response.headers.get("Content-Type")?.includes("json");
  if (response.ok && text && !isJson) {
    throw new Error("Something other than the vault answered, perhaps a proxy's login page. Reload and try again.");
  }
  const answer = text && isJson ? JSON.parse(text) : null;
  if (!response.ok) throw new ApiError(response, answer);
  return answer;
}

/** @param {string} path Of a text file, relative to the vault. */
export async function fetchText(path) {
  const response = await reach(path);
  if (!response.ok) throw new ApiError(response, null);
  return response.text();
}

/** @param {string} path @param {RequestInit} [request] */
function reach(path, request) {
  return fetch(new URL(path, ROOT), request).catch((cause) => {
    throw new Error("The server cannot be reached. Check your connection and try again.", { cause });
  });
}

/** @param {Response} response @param {any} body @returns {string} */
function describe(response, body) {
  const wait = Number(response.headers.get("Retry-After"));
  if (response.status === 429 && wait > 0) {
    const delay = wait > 90 ? `${Math.ceil(wait / 60)} minutes` : `${Math.max(wait, 2)} seconds`;
    return `Too many attempts. Try again in ${delay}.`;
  }
  return (
    Object.values(body?.validationErrors ?? {}).flat()[0] ||
    body?.ErrorModel?.Message ||
    body?.message ||
    body?.error_description ||
    `The server answered with error ${response.status}. Try again in a moment.`
  );
}
