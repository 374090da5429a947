// What Bitwarden's apps get when they open a page for buying something.
import { t } from "../i18n/i18n.js";
import { linkButton } from "../ui/buttons.js";
import { entryPage } from "../ui/entry-page.js";
import { notice } from "../ui/feedback.js";

export function premiumScreen() {
  return entryPage().show(
    t("There is nothing to buy"),
    t("This server has no plans or payments. Every account already has the premium features."),
    notice("info", t("If your app still offers an upgrade, sync it or log in to it again.")),
    linkButton(t("Go to your vault"), "#/vault", { kind: "primary" }),
  );
}

export function familiesScreen() {
  return entryPage().show(
    t("Share with your family"),
    t(
      "This server has no family plans or sponsorships. To share items, create an organization and invite your family.",
    ),
    linkButton(t("Go to your organizations"), "#/organizations", { kind: "primary" }),
  );
}
