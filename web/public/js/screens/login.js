/** @import { PublicVisit } from "../router.js" */
import { rememberedEmail } from "../account/device.js";
import { logIn, SecondStep } from "../account/login.js";
import { h } from "../ui/dom.js";
import { entryLinks, entryPage } from "../ui/entry-page.js";
import { checkbox, emailInput, field, form, input } from "../ui/form.js";
import { showSecondStep } from "./second-step.js";

/** @param {PublicVisit} visit */
export function loginScreen(visit) {
  const page = entryPage();

  function showPasswordStep() {
    const known = rememberedEmail().get();
    const email = emailInput({ value: known, autofocus: !known });
    const password = input({ type: "password", autocomplete: "current-password", required: true, autofocus: !!known });
    const remember = checkbox("Remember email", !!known);

    async function onSubmit() {
      const result = await logIn(email.value, password.value);
      rememberedEmail().set(remember.control.checked ? result.email : "");
      if (result instanceof SecondStep) showSecondStep(page, result, { ...visit, onBack: showPasswordStep });
      else visit.onLogIn(result);
    }

    return page.show(
      "Log in",
      "Welcome back. Unlock your vault.",
      form(
        { submit: "Log in", busy: "Unlocking…", onSubmit },
        field("Email address", email),
        field("Master password", password),
        remember.element,
      ),
      entryLinks(
        h("a", { href: "#/signup" }, "Create an account"),
        h("a", { href: "#/hint" }, "Get your password hint"),
      ),
    );
  }

  return showPasswordStep();
}
