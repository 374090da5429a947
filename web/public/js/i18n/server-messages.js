import { phrase } from "./i18n.js";

/** What the server says most often. Listing a text here is what gets it translated; any other is shown in English. */
export const SERVER_MESSAGES = [
  phrase("An account with this email address already exists."),
  phrase("Invalid master password."),
  phrase("You must log in with single sign-on."),
  phrase("The single sign-on has expired or was already used. Start it again."),
  phrase("No account here has your address, and single sign-on does not create one. Ask the server's operator."),
  phrase("That identity at the provider is linked to another account."),
  phrase(
    "The account is linked to another identity at the provider. Its owner or the server's operator can unlink that.",
  ),
  phrase("Sign-ups are closed on this server."),
  phrase("Signing up on this server needs an invitation. Ask its operator for a link."),
  phrase("That is already the account's email address."),
  phrase("The account changed during the login. Try again."),
  phrase("The code is incorrect or has expired."),
  phrase("The code is incorrect, used or expired. Only the newest one works."),
  phrase("The code is incorrect. If it keeps failing, check the clock of the device that shows it."),
  phrase("The invitation has expired, was already used, or is for another address."),
  phrase("The link has expired or is not valid. Ask for a new one."),
  phrase("The recovery code is incorrect. Try again."),
  phrase("The sign-up link has expired or is not for this address. Start again."),
  phrase("The verification has expired. Confirm that it is you again."),
  phrase("This account is disabled. Ask the server's operator."),
  phrase("This server is not set up to send mail. Ask its operator for help."),
  phrase("Username or password is incorrect. Try again."),
  phrase("Verifying new devices needs a server that sends mail and a verified email address."),
];
