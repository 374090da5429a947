import { createHash, X509Certificate } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { connect } from "node:tls";

const programNames = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** Chromium reads only the last --disable-features, so ours has to repeat those that Playwright turns off. */
const disabledByPlaywright = [
  "AimEnabled",
  "AvoidCorsURLLoaderRestartOnRedirect",
  "AvoidUnnecessaryBeforeUnloadCheckSync",
  "DestroyProfileOnBrowserClose",
  "HttpsFirstBalancedModeAutoEnable",
  "HttpsUpgrades",
  "LensOverlay",
  "MediaRouter",
  "NetworkTimeServiceQuerying",
  "OptimizationHints",
  "PaintHolding",
  "PreconnectToSearch",
  "ThirdPartyStoragePartitioning",
];

/** Each new window would load the address bar's popups and start a spare process, for about a second of CPU time. */
const unusedFeatures = ["WebUIOmniboxPopup", "WebUIOmniboxAimPopup", "SpareRendererForSitePerProcess"];

/** Flags that keep Chromium from calling or loading anything but the pages under test. */
export const quietFlags = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--disable-quic",
  "--disable-gpu",
  "--no-first-run",
  `--disable-features=${[...disabledByPlaywright, ...unusedFeatures].join(",")}`,
];

/** The browser named by FIDOVAULT_TEST_CHROMIUM, or else the first one on PATH. */
export function findChromium() {
  if (process.env.FIDOVAULT_TEST_CHROMIUM) return process.env.FIDOVAULT_TEST_CHROMIUM;
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = programNames.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (!found) throw new Error("No Chromium on PATH. Install it, or set FIDOVAULT_TEST_CHROMIUM to its full path.");
  return found;
}

/**
 * Verifies the server's certificate against `ca`, and returns the flag that makes Chromium trust that one key.
 * Chromium refuses WebAuthn on a page whose certificate error was merely ignored.
 */
export async function trustFlag(url, ca) {
  const { hostname, port } = new URL(url);
  const socket = connect({ host: hostname, servername: hostname, port: Number(port || 443), ca });
  try {
    await once(socket, "secureConnect");
    const key = new X509Certificate(socket.getPeerCertificate().raw).publicKey.export({ type: "spki", format: "der" });
    return `--ignore-certificate-errors-spki-list=${createHash("sha256").update(key).digest("base64")}`;
  } finally {
    socket.destroy();
  }
}
