import { t } from "../i18n/i18n.js";
import { h, withElements } from "./dom.js";
import { entryPage } from "./entry-page.js";
import { notice } from "./feedback.js";

export function insecureScreen() {
  return entryPage().show(
    t("This page needs HTTPS"),
    t(
      "Browsers offer encryption and security keys only over HTTPS or on localhost, and this page came from {origin}.",
      { origin: location.origin },
    ),
    notice(
      "info",
      ...withElements(
        t(
          "If you run this server, put it behind an HTTPS proxy, give it a certificate with {certificate} and {key}, or start it with {flag}.",
        ),
        {
          certificate: h("code", {}, "FIDOVAULT_TLS_CERT"),
          key: h("code", {}, "FIDOVAULT_TLS_KEY"),
          flag: h("code", {}, "--local-tls"),
        },
      ),
    ),
  );
}
