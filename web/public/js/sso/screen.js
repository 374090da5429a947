/** @import { PublicContext } from "../routing/types.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */

import { ApiError } from "../api/http.js";
import { phrase, t } from "../i18n/i18n.js";
import { newPasswordFields } from "../master-password/fields.js";
import { showSecondStep } from "../second-factors/login-step.js";
import { SecondStep } from "../session/second-step.js";
import { button } from "../ui/buttons.js";
import { confirmDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { backToLogin, entryLinks, entryPage } from "../ui/entry-page.js";
import { errorText, loading, notice } from "../ui/feedback.js";
import { field, form, input } from "../ui/form.js";
import { inspectorPanel } from "../webauthn/inspector-panel.js";
import { FirstPasswordStep, LinkAccountStep, redeem } from "./login.js";
import { codeFromAnotherTab, redirectAppToProvider, takePendingLogin } from "./redirect.js";

/** The server names a failure by a code, so that no link can put its own words on this page. */
const FAILURES = new Map([
  ["off", phrase("This server does not offer single sign-on. Log in with your master password.")],
  [
    "unavailable",
    phrase("The single sign-on provider cannot be reached. Try again later, or tell the server's operator."),
  ],
  ["denied", phrase("The provider did not log you in.")],
  ["provider", phrase("The provider's answer was not accepted. The server's operator can find the cause in its log.")],
  [
    "expired",
    phrase(
      "The login has expired, or was started in another browser. Allow cookies for this site, and start it again.",
    ),
  ],
  [
    "redirect",
    phrase(
      "The app asked to return to an address that this server does not allow. Check the server address in the app.",
    ),
  ],
  ["request", phrase("The app's request is incomplete. Start the login again.")],
  ["limited", phrase("Too many logins from your network. Try again in a few minutes.")],
]);
const UNKNOWN_FAILURE = phrase("The server could not complete the login. Its log has the cause.");

/**
 * Apps open this screen to begin a login, and the web vault's own login returns to it.
 * @param {PublicContext} context
 */
export function ssoScreen(context) {
  const page = entryPage(inspectorPanel(context.signal));
  page.show(t("Single sign-on"), "", loading(t("Logging you in…")));
  follow(page, context).catch((error) =>
    page.show(t("Single sign-on failed"), "", notice("error", errorText(error)), backToLogin()),
  );
  return page.element;
}

/** @param {EntryPage} page @param {PublicContext} context */
async function follow(page, context) {
  const {
    error,
    code,
    state = "",
    clientId,
    redirectUri = "",
    codeChallenge = "",
  } = Object.fromEntries(context.params);
  if (error) throw new Error(t(FAILURES.get(error) ?? UNKNOWN_FAILURE));
  if (clientId) return redirectAppToProvider({ clientId, redirectUri, state, codeChallenge });
  if (!code) return context.redirect("/login");
  history.replaceState(null, "", "#/sso");
  const { destination, ...codeLogin } = takePendingLogin(code, state);
  proceed(page, await redeem(codeLogin), { ...context, onLogIn: (session) => context.onLogIn(session, destination) });
}

/** @param {EntryPage} page @param {Awaited<ReturnType<typeof redeem>>} result @param {PublicContext} context */
function proceed(page, result, context) {
  if (result instanceof SecondStep)
    showSecondStep(page, result, { ...context, onBack: () => context.redirect("/login") });
  else if (result instanceof LinkAccountStep) showLinkAccountStep(page, result, context);
  else if (result instanceof FirstPasswordStep) showFirstPassword(page, result, context);
  else context.onLogIn(result);
}

/** @param {EntryPage} page @param {LinkAccountStep} step @param {PublicContext} context */
function showLinkAccountStep(page, step, context) {
  const password = input({ type: "password", autocomplete: "current-password", required: true, autofocus: true });
  const onSubmit = async () => proceed(page, await step.withPassword(password.value), context);
  page.show(
    t("Link your account"),
    t("An account for {email} already exists. Enter its master password to link it to single sign-on.", {
      email: step.email,
    }),
    form({ submit: t("Link and log in"), busy: t("Checking…"), onSubmit }, field(t("Master password"), password)),
    notice(
      "info",
      t(
        "If you did not create it, free your address by mail, or ask the operator. Do not use a password that someone sent you.",
      ),
    ),
    h("a", { href: "#/recover-delete" }, t("Free your address by mail")),
    backToLogin(),
  );
}

/** @param {EntryPage} page @param {FirstPasswordStep} step @param {PublicContext} context */
function showFirstPassword(page, step, context) {
  const { password, hint, fields } = newPasswordFields();
  password.autofocus = true;
  const setPassword = async () => context.onLogIn(await step.withPassword(password.value, hint.value));

  async function onSubmit() {
    try {
      await setPassword();
    } catch (error) {
      if (!(error instanceof ApiError && error.code === "proof")) throw error;
      // The account has no password or passkey to confirm with yet, so only a new login can.
      const next = await signOnAgain();
      step.cancel().catch(() => {});
      if (!(next instanceof FirstPasswordStep && next.email === step.email)) return proceed(page, next, context);
      step = next;
      await setPassword();
    }
  }

  function logOut() {
    step.cancel().catch(() => {}); // the session can open nothing, and runs out by itself
    context.redirect("/login");
  }
  page.show(
    t("Set your master password"),
    t("Welcome, {email}. Your provider logs you in, but only this password opens your vault.", { email: step.email }),
    form({ submit: t("Set master password"), busy: t("Making your keys…"), onSubmit }, ...fields),
    entryLinks(button(t("Log out"), logOut, { kind: "link" })),
  );
}

/** Uses another tab, so that this one keeps what was typed. */
async function signOnAgain() {
  /** @type {Awaited<ReturnType<typeof redeem>> | undefined} */
  let result;
  await confirmDialog({
    title: t("Confirm that it is you"),
    text: t(
      "Your login is no longer recent. Log in at your provider again, in a new tab. What you typed here is kept.",
    ),
    submit: t("Log in again"),
    busy: t("Waiting for the other tab…"),
    focusSubmit: true,
    async onSubmit(closed) {
      result = await redeem(await codeFromAnotherTab(closed));
    },
  });
  if (!result) throw new Error(t("This was not done, because you did not confirm that it is you. Try again."));
  return result;
}
