// The page that a single sign-on returns to in a browser. It hands the code to whoever began it, and only they
// hold the verifier that it needs.
import { element, showProblem } from "./controls.js";

const query = new URLSearchParams(location.search);
const code = query.get("code");
const state = query.get("state");

if (!code || !state) {
  showProblem("This link holds no answer. Go back to where you began the login, and try again.");
} else if (state.includes(":clientId=browser")) {
  const result = { command: "authResult", code, state, lastpass: false };
  // The extension's content script may start after this module, but not after the page has loaded.
  window.addEventListener("load", () => window.postMessage(result, location.origin));
  element("status", HTMLElement).textContent = "The extension finishes the login. You can close this tab.";
} else if (state.startsWith("link:")) {
  new BroadcastChannel("ssoLink").postMessage({ code, state });
  element("status", HTMLElement).textContent = "The web vault continues in its own tab. You can close this tab.";
  window.close();
} else {
  // The page's second name belongs to the web vault's second path.
  const vault = location.pathname.endsWith("/fidovault-sso-connector.html") ? "./fidovault" : "./";
  location.replace(`${vault}#/sso?${new URLSearchParams({ code, state })}`);
}
