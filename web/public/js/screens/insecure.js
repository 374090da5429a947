import { h } from "../ui/dom.js";
import { entryPage } from "../ui/entry-page.js";
import { notice } from "../ui/feedback.js";

export function insecureScreen() {
  return entryPage().show(
    "This page needs HTTPS",
    `Browsers offer encryption and security keys only over HTTPS or on localhost, and this page came from ${location.origin}.`,
    notice(
      "info",
      "If you run this server, put it behind an HTTPS proxy, give it a certificate with ",
      h("code", {}, "FIDOVAULT_TLS_CERT"),
      " and ",
      h("code", {}, "FIDOVAULT_TLS_KEY"),
      ", or start it with ",
      h("code", {}, "--local-tls"),
      ".",
    ),
  );
}
