// The page that Duo returns to. It hands the result to the client that began the login.
import { element, showProblem } from "./controls.js";

const DUO_PROMPT = /^https:\/\/api-[a-z0-9]+\.(duosecurity|duofederal)\.com\/oauth\/v1\/authorize\?/;
// Fixed: following a scheme from the address would send the result to whoever wrote the link.
const APP_CALLBACK = "bitwarden://duo-callback";

const query = new URLSearchParams(location.search);
const prompt = query.get("duoFramelessUrl");
const code = query.get("code");
const state = query.get("state");

if (prompt !== null) openPrompt(prompt);
else if (code && state) handOver(query.get("client"), { code, state });
else showProblem("Duo did not approve the login. Go back to where you began it, and try again.");

/** Extensions and the desktop app reach Duo through this page. @param {string} address */
function openPrompt(address) {
  if (DUO_PROMPT.test(address)) location.replace(address);
  else showProblem("This link does not lead to Duo, so it was not followed.");
}

/** @param {string | null} client @param {{ code: string, state: string }} result */
function handOver(client, result) {
  if (client === "web") {
    new BroadcastChannel("duoResult").postMessage(result);
    showAnswered("The web vault finishes the login. You can close this tab.");
  } else if (client === "browser") {
    // The extension's content script may start after this module, but not after the page has loaded.
    window.addEventListener("load", () => window.postMessage({ command: "duoResult", ...result }, location.origin));
    showAnswered("The extension finishes the login. You can close this tab.");
  } else if (client === "mobile" || client === "desktop") {
    // Browsers may block a deep link that a script opens, so it is offered to tap as well.
    const link = element("return", HTMLAnchorElement);
    link.href = `${APP_CALLBACK}?code=${encodeURIComponent(result.code)}&state=${encodeURIComponent(result.state)}`;
    link.hidden = false;
    showAnswered("The app finishes the login.");
    location.replace(link.href);
  } else {
    showProblem("This link does not say which app began the login. Go back to the app, and try again.");
  }
}

/** @param {string} next */
function showAnswered(next) {
  element("heading", HTMLElement).textContent = "Duo answered";
  element("status", HTMLElement).textContent = next;
}
