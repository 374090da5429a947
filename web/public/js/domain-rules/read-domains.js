import { t } from "../i18n/i18n.js";

/**
 * Reads domains as people type or paste them: with any separator, in any case, or as whole addresses.
 * @param {string} text
 * @returns {string[]}
 */
export function readDomains(text) {
  const words = text.split(/[\s,;]+/).filter(Boolean);
  const domains = [...new Set(words.map(readDomain))];
  if (domains.length < 2) throw new Error(t("A rule needs at least two different domains."));
  return domains;
}

/** @param {string} typed */
function readDomain(typed) {
  // Bitwarden's Android app matches an app by this address.
  if (typed.startsWith("androidapp://")) return typed;
  const address = typed.includes("://") ? typed : `https://${typed}`;
  const host = URL.canParse(address) && !typed.includes("@") ? new URL(address).hostname : "";
  if (!/^[\w-]+(\.[\w-]+)*\.?$/.test(host))
    throw new Error(t("“{typed}” is not a domain, such as example.com.", { typed }));
  return host.replace(/^www\.(?=.+\..)|\.$/g, "");
}
