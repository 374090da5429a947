/** @import { PasswordRules } from "../master-password/rules.js" */

import { send } from "../api/http.js";
import { strictestRules } from "../master-password/rules.js";
import { parseAddress } from "../routing/addresses.js";

const PASSWORD_POLICY = 1;

/** An organization's invitation also lets its guest sign up. @param {string} address The link that they opened. */
export function invitationIn(address) {
  const { path, params } = parseAddress(address);
  const [organizationId, organizationUserId, email, token] = [
    "organizationId",
    "organizationUserId",
    "email",
    "token",
  ].map((name) => params.get(name));
  if (!(path === "/accept-organization" && organizationId && organizationUserId && email && token)) return null;
  return {
    email,
    signUpToken: { organizationUserId, orgInviteToken: token },
    /** @returns {Promise<PasswordRules>} */
    async fetchPasswordRules() {
      const query = new URLSearchParams({ organizationUserId, email, token });
      /** @type {{ data: { type: number, enabled: boolean, data: object | null }[] }} */
      const { data } = await send(
        "GET",
        `api/organizations/${encodeURIComponent(organizationId)}/policies/token?${query}`,
      );
      return strictestRules(data.find(({ type, enabled }) => enabled && type === PASSWORD_POLICY)?.data);
    },
  };
}
