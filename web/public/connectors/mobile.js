// The connector that the Android and iOS apps open in a browser sheet. It hands the result back by a deep link.
import { explain, requestToken } from "./assertion.js";
import { element, KeyButton, showProblem } from "./controls.js";
import { readRequest } from "./request.js";

// Fixed: following a callbackUri or parent from the address would send the signature to whoever wrote the link.
const callback = "bitwarden://webauthn-callback";

const returnLink = element("return", HTMLAnchorElement);
const status = element("status", HTMLElement);

try {
  serve(readRequest(new URLSearchParams(location.search)));
} catch (error) {
  fail(error);
}

/** @param {import("./request.js").ConnectorRequest} request */
function serve({ options, labels }) {
  if (labels.heading) element("heading", HTMLElement).textContent = labels.heading;
  if (labels.back) returnLink.textContent = labels.back;

  // Mobile browsers start a key only from a tap.
  const button = new KeyButton(labels, async () => {
    button.showWaiting();
    try {
      const token = await requestToken(options);
      status.textContent = "Your key answered. The app finishes the login.";
      returnToApp("data", token);
    } catch (error) {
      fail(error);
    }
    button.hide();
  });
}

/** @param {unknown} error */
function fail(error) {
  const message = explain(error);
  status.hidden = true;
  showProblem(message);
  returnToApp("error", message);
}

/**
 * Browsers may block a deep link that a script opens, so it is offered to tap as well.
 * @param {"data" | "error"} name
 * @param {string} value
 */
function returnToApp(name, value) {
  const link = `${callback}?${name}=${encodeURIComponent(value)}`;
  returnLink.href = link;
  returnLink.hidden = false;
  location.replace(link);
}
