// The side of the device that approves the login.

import { ApiError } from "../api/http.js";
/** @import { Session } from "../session/session.js" */
import { deviceFields } from "../browser/storage.js";
import { fromBase64 } from "../crypto/encoding.js";
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { h } from "../ui/dom.js";
import { toast, toastError } from "../ui/feedback.js";
import { form } from "../ui/form.js";
import { formatDateTime } from "../ui/format.js";
import { secretText } from "../ui/secret-text.js";
import { requestFingerprint } from "./fingerprint.js";

export const REQUESTS_PATH = "/login-requests";

/**
 * @typedef {object} LoginRequest
 * @property {string} id
 * @property {string} publicKey
 * @property {string} fingerprint Computed here, from that key.
 * @property {string} requestDeviceIdentifier
 * @property {string} requestDeviceType
 * @property {string} requestIpAddress
 * @property {string} creationDate
 */

/**
 * The newest first, without any that this browser made and gave up.
 * @param {Session} session
 * @returns {Promise<LoginRequest[]>}
 */
export async function listPending(session) {
  /** @type {{ data: Omit<LoginRequest, "fingerprint">[] }} */
  const { data } = await session.send("GET", "api/auth-requests/pending");
  const { deviceIdentifier } = deviceFields();
  return Promise.all(
    data
      .filter((request) => request.requestDeviceIdentifier !== deviceIdentifier)
      .map(async (request) => ({
        ...request,
        fingerprint: await requestFingerprint(session.email, request.publicKey),
      })),
  );
}

/** @param {Session} session @param {LoginRequest} request @param {boolean} requestApproved */
async function answer(session, { id, publicKey }, requestApproved) {
  const key = requestApproved ? await session.userKey.wrapFor(fromBase64(publicKey)) : null;
  const body = { key, requestApproved, deviceIdentifier: deviceFields().deviceIdentifier };
  await session.send("PUT", `api/auth-requests/${encodeURIComponent(id)}`, body).catch((cause) => {
    if (!(cause instanceof ApiError && cause.status === 404)) throw cause;
    throw new Error(t("This request has expired, or a newer one has replaced it."), { cause });
  });
  toast(requestApproved ? t("The login was approved") : t("The login was denied"));
}

/** @param {Session} session @param {LoginRequest} request @param {() => unknown} onAnswered */
export function requestForm(session, request, onAnswered) {
  const facts = [
    [t("Device"), request.requestDeviceType],
    [t("IP address"), request.requestIpAddress],
    [t("Asked"), formatDateTime(request.creationDate)],
  ].map(([term, value]) => h("div", {}, h("dt", {}, term), h("dd", {}, value)));
  const deny = button(t("Deny"), () => answer(session, request, false).then(onAnswered, toastError));
  return form(
    { submit: t("Approve"), secondary: deny, onSubmit: () => answer(session, request, true).then(onAnswered) },
    h("dl", { class: "request-facts" }, ...facts),
    secretText(t("Fingerprint phrase"), request.fingerprint),
    h("p", { class: "help" }, t("Approve only if you are logging in yourself, and that device shows the same phrase.")),
  );
}
