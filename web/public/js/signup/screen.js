/** @import { PasswordRules } from "../master-password/rules.js" */
/** @import { SignUpToken } from "./signup.js" */
/** @import { PublicContext } from "../routing/types.js" */
/** @import { EntryPage } from "../ui/entry-page.js" */

import { fetchConfig } from "../api/config.js";
import { normalizeEmail } from "../crypto/master-key.js";
import { phrase, t } from "../i18n/i18n.js";
import { newPasswordFields } from "../master-password/fields.js";
import { newRecoveryPhrase } from "../master-password/recovery-phrase.js";
import { button } from "../ui/buttons.js";
import { backToLogin, entryPage } from "../ui/entry-page.js";
import { errorText, loading, notice } from "../ui/feedback.js";
import { emailInput, field, form, input, orDivider } from "../ui/form.js";
import { invitationIn } from "./invitation.js";
import { showPasskeySignUp } from "./passkey-steps.js";
import { finishSignUp, startSignUp } from "./signup.js";

const TITLE = phrase("Create your account");

/** Open sign-up, or an invitation link. @param {PublicContext} context */
export function signUpScreen(context) {
  const page = entryPage();
  const invitationToken = context.params.get("invite");
  if (invitationToken) {
    const lead = t("You have been invited to keep your passwords here.");
    return showAccountForm(page, context, {
      lead,
      asksName: true,
      getSignUpToken: (_, name) => ({ invitationToken, name }),
    });
  }
  showWhatServerAllows(page, context);
  return page.element;
}

/** Where the mailed link leads. @param {PublicContext} context */
export function finishSignUpScreen(context) {
  const page = entryPage();
  const emailVerificationToken = context.params.get("token");
  if (!emailVerificationToken) {
    return page.show(
      t("This link is incomplete"),
      t("Copy the whole link from the mail and open it again."),
      backToLogin(),
    );
  }
  const lead = t("One step is left: choose how you unlock your vault.");
  return showAccountForm(page, context, { lead, asksName: false, getSignUpToken: () => ({ emailVerificationToken }) });
}

/** @param {EntryPage} page @param {PublicContext} context */
async function showWhatServerAllows(page, context) {
  page.show(t(TITLE), "", loading(t("Loading…")));
  try {
    const { signups, mail } = await fetchConfig();
    const invitation = invitationIn(context.requestedAddress);
    if (signups === "closed") {
      page.show(t("Sign-up is closed"), t("This server is not taking new accounts."), backToLogin());
    } else if (invitation) {
      showAccountForm(page, context, {
        lead: t("You have been invited to keep your passwords here."),
        asksName: true,
        getSignUpToken: (_, name) => ({ ...invitation.signUpToken, name }),
        linkedEmail: invitation.email,
        rules: await invitation.fetchPasswordRules(),
      });
    } else if (signups === "invite") {
      page.show(
        t("Sign-up is by invitation"),
        t("Ask whoever runs this server for an invitation link."),
        backToLogin(),
      );
    } else if (mail) {
      showMailForm(page);
    } else {
      showAccountForm(page, context, {
        lead: t("Choose a passkey or one master password."),
        asksName: true,
        getSignUpToken: requestSignUpToken,
      });
    }
  } catch (error) {
    const retry = button(t("Try again"), () => showWhatServerAllows(page, context));
    page.show(t(TITLE), "", notice("error", errorText(error)), retry, backToLogin());
  }
}

/** @param {string} email @param {string} name */
async function requestSignUpToken(email, name) {
  const emailVerificationToken = await startSignUp(email, name);
  if (!emailVerificationToken)
    throw new Error(t("To finish, open the link that was just mailed to {email}.", { email }));
  return { emailVerificationToken };
}

/** @param {EntryPage} page */
function showMailForm(page) {
  const email = emailInput({ autofocus: true });
  const name = nameInput();

  async function onSubmit() {
    await startSignUp(email.value, name.value.trim());
    page.show(
      t("Check your inbox"),
      t("To finish, open the link that was mailed to {email}.", { email: email.value.trim() }),
      backToLogin(),
    );
  }

  page.show(
    t(TITLE),
    t("We will mail you a link, to check that the address is yours."),
    form(
      { submit: t("Continue"), busy: t("Sending…"), onSubmit },
      field(t("Email address"), email),
      field(t("Name (optional)"), name),
    ),
    backToLogin(),
  );
}

/**
 * @param {EntryPage} page
 * @param {PublicContext} context
 * @param {object} options
 * @param {string} options.lead
 * @param {boolean} options.asksName
 * @param {(email: string, name: string) => SignUpToken | Promise<SignUpToken>} options.getSignUpToken
 * @param {string} [options.linkedEmail]
 * @param {PasswordRules} [options.rules]
 */
function showAccountForm(
  page,
  context,
  { lead, asksName, getSignUpToken, rules, linkedEmail = context.params.get("email") ?? "" },
) {
  const email = emailInput({ value: linkedEmail, readonly: !!linkedEmail, autofocus: !linkedEmail });
  const name = nameInput();
  const { password, hint, fields } = newPasswordFields(rules);
  const getTokenForForm = () => getSignUpToken(email.value, name.value.trim());
  // Going back must not outdate a kit that is printed already.
  let phrase = "";
  // A password manager looks for the username in the password's own form.
  const username = input({ autocomplete: "username", hidden: true, value: linkedEmail });
  email.addEventListener("input", () => username.setAttribute("value", email.value));

  async function withPassword() {
    if (!email.reportValidity()) return;
    const details = { email: email.value, password: password.value, hint: hint.value.trim() };
    context.onLogIn((await finishSignUp(details, await getTokenForForm())).session);
  }

  async function withPasskey() {
    phrase ||= await newRecoveryPhrase();
    const kit = { email: normalizeEmail(email.value), phrase };
    showPasskeySignUp(page, context, { kit, getSignUpToken: getTokenForForm, onBack: show });
  }

  const content = [
    form(
      { submit: t("Sign up with a passkey"), icon: "passkey", onSubmit: withPasskey },
      field(t("Email address"), email),
      asksName && field(t("Name (optional)"), name),
    ),
    orDivider(),
    form(
      { submit: t("Create account"), busy: t("Making your keys…"), quiet: true, onSubmit: withPassword },
      username,
      ...fields,
    ),
    backToLogin(),
  ];
  const show = () => page.show(t(TITLE), lead, ...content);
  return show();
}

function nameInput() {
  return input({ autocomplete: "name", autocapitalize: "words", maxlength: 50 });
}
