import { once } from "node:events";
import { request } from "node:https";
import { text } from "node:stream/consumers";

/**
 * One HTTPS call that trusts `ca`, which Node's fetch cannot be told to do.
 * Resolves to {status, headers, body}; a JSON body is parsed.
 */
export async function call(url, ca, { method, json, form, content, token, headers } = {}) {
  const payload = form ? new URLSearchParams(form).toString() : (content ?? JSON.stringify(json));
  const outgoing = request(url, {
    ca,
    agent: false,
    method: method ?? (payload ? "POST" : "GET"),
    headers: {
      ...(payload && {
        "Content-Type": form ? "application/x-www-form-urlencoded" : "application/json",
        "Content-Length": Buffer.byteLength(payload),
      }),
      ...(token && { Authorization: `Bearer ${token}` }),
      ...headers,
    },
  });
  const [response] = await once(outgoing.end(payload), "response");
  const body = await text(response);
  const isJson = body !== "" && response.headers["content-type"]?.includes("json");
  return { status: response.statusCode, headers: response.headers, body: isJson ? JSON.parse(body) : body };
}
