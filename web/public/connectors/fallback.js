// The connector that extensions open in a tab of its own. Their content script picks the result up from this window.
import { explain, requestToken } from "./assertion.js";
import { element, KeyButton, showProblem } from "./controls.js";
import { readRequest } from "./request.js";

try {
  serve(readRequest(new URLSearchParams(location.search)));
} catch (error) {
  element("status", HTMLElement).hidden = true;
  showProblem(explain(error));
}

/** @param {import("./request.js").ConnectorRequest} request */
function serve({ options, labels }) {
  const controls = element("controls", HTMLElement);
  const button = new KeyButton(labels, sign);
  controls.hidden = false;

  async function sign() {
    showProblem("");
    button.showWaiting();
    try {
      const data = await requestToken(options);
      const remember = element("remember", HTMLInputElement).checked;
      window.postMessage({ command: "webAuthnResult", data, remember }, location.origin);
      controls.hidden = true;
      element("heading", HTMLElement).textContent = "Your key answered";
      element("status", HTMLElement).textContent = "The extension finishes the login. You can close this tab.";
    } catch (error) {
      button.showReady();
      showProblem(explain(error));
    }
  }
}
