// Passes the fallback page's result to the extension, under the same conditions as the official content script.
window.addEventListener("message", ({ source, data }) => {
  if (source === window && data?.command === "webAuthnResult") globalThis.chrome.runtime.sendMessage(data);
});
