/**
 * Where a saved website may safely link to. Anything but http and https stays text.
 * @param {string} text
 * @returns {URL | null}
 */
export function websiteLink(text) {
  const address = text.trim();
  const bareHost = /^[\p{L}\d-]+(\.[\p{L}\d-]+)+(:\d+)?([/?#]|$)/u.test(address);
  try {
    const url = new URL(bareHost ? `https://${address}` : address);
    return url.protocol === "https:" || url.protocol === "http:" ? url : null;
  } catch {
    return null;
  }
}
