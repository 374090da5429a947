/** @import { PublicContext } from "../routing/types.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */
/** @import { AccessProblem } from "./access.js" */
import { t } from "../i18n/i18n.js";
import { button } from "../ui/buttons.js";
import { codeInput } from "../ui/code-inputs.js";
import { h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { emblem, errorText, loading, notice } from "../ui/feedback.js";
import { emailInput, field, form, input } from "../ui/form.js";
import { accessProblemOf, SendAccess } from "./access.js";
import { readSecret } from "./keys.js";
import { showReceived } from "./received.js";

/**
 * Opens nothing before a click, so that a reload or a mail scanner uses up none of the Send's openings.
 * @param {PublicContext} context
 */
export function recipientScreen({ pathParams }) {
  const page = entryPage(null, t("Decrypted in your browser. The server cannot read what was shared."));
  const secret = readSecret(pathParams.key ?? "");
  if (secret) showSteps(page, new SendAccess(pathParams.access, secret));
  else showBrokenLink(page);
  return page.element;
}

/** @param {EntryPage} page @param {SendAccess} access */
function showSteps(page, access) {
  /** @type {Record<AccessProblem, () => unknown>} */
  const steps = {
    password: askForPassword,
    email: askForEmail,
    gone: () => showGone(page),
    "wrong key": () => showBrokenLink(page),
  };

  /** Shows the step that an error calls for. Any other error stays in its form. @param {unknown} error */
  function showStepFor(error) {
    const problem = accessProblemOf(error);
    if (!problem) throw error;
    steps[problem]();
  }

  /** @param {Promise<void>} authorization @param {AccessProblem} asked @param {string} errorMessage */
  function openAfter(authorization, asked, errorMessage) {
    return authorization.then(open, (error) => {
      if (accessProblemOf(error) === asked) throw new Error(errorMessage);
      showStepFor(error);
    });
  }

  function open() {
    return access.read().then((received) => showReceived(page, received, access, showStepFor), showStepFor);
  }

  function start() {
    page.show(t("Send"), "", loading(t("Loading…")));
    access.authorize().then(offer, showStepFor).catch(showFailure);
  }

  /** @param {unknown} error */
  function showFailure(error) {
    page.show(t("This could not be loaded"), "", notice("error", errorText(error)), button(t("Try again"), start));
  }

  function offer() {
    page.show(
      t("Someone sent you something"),
      t("The sender may have limited how often it can be opened."),
      h("div", { class: "halo" }, emblem("send")),
      form({ submit: t("Open"), busy: t("Opening…"), focusSubmit: true, onSubmit: open }),
    );
  }

  function askForPassword() {
    const password = input({ type: "password", required: true, autofocus: true });
    const errorMessage = t("The password is wrong, or the link is not complete.");
    const onSubmit = () => openAfter(access.authorizeWithPassword(password.value), "password", errorMessage);
    page.show(
      t("This Send needs a password"),
      t("If you do not have it, ask the sender."),
      form({ submit: t("Open"), busy: t("Opening…"), onSubmit }, field(t("Password"), password)),
    );
  }

  function askForEmail(known = "") {
    const address = emailInput({ autocomplete: "email", autofocus: true, value: known });
    function onSubmit() {
      const email = address.value.trim();
      return access.authorize({ email }).then(offer, (error) => {
        if (accessProblemOf(error) === "email") askForCode(email);
        else showStepFor(error);
      });
    }
    page.show(
      t("This Send is for certain people"),
      t("Enter your address to get a code that opens it."),
      form({ submit: t("Mail me a code"), busy: t("Sending a code…"), onSubmit }, field(t("Email address"), address)),
    );
  }

  /** @param {string} email */
  function askForCode(email) {
    const code = codeInput();
    const errorMessage = t("The code is wrong or has expired. Use the one in the newest mail.");
    const onSubmit = () => openAfter(access.authorize({ email, otp: code.value }), "email", errorMessage);
    page.show(
      t("Check your mail"),
      t("If {email} is among the recipients, a code is on its way. It works for 10 minutes.", { email }),
      form({ submit: t("Open"), busy: t("Opening…"), onSubmit }, field(t("Code"), code)),
      entryLinks(button(t("Ask for another code"), () => askForEmail(email), { kind: "link" })),
    );
  }

  start();
}

/** The server answers alike for all these causes. @param {EntryPage} page */
function showGone(page) {
  page.show(
    t("This Send is not available"),
    t("It has expired, was opened as often as allowed, or was disabled or deleted. Ask the sender for a new link."),
    h("div", { class: "halo" }, emblem("clock")),
  );
}

/** @param {EntryPage} page */
function showBrokenLink(page) {
  page.show(
    t("This link does not open the Send"),
    t("The key at its end is missing or wrong. Copy the whole link, or ask the sender for it again."),
    h("div", { class: "halo" }, emblem("link")),
  );
}
