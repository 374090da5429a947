/** @import { PrivateRoute, PrivateVisit, PublicRoute } from "../router.js" */
import { phrase } from "../i18n/i18n.js";
import { acceptScreen } from "../portal/accept.js";
import { organizationsScreen } from "../portal/organizations.js";
import { organizationScreen, SECTIONS } from "../portal/page.js";

/** @type {PrivateRoute[]} */
export const PORTAL_ROUTES = [
  { path: "/organizations", title: phrase("Organizations"), icon: "building", screen: organizationsScreen },
  { path: "/organizations/:org", title: phrase("Organization"), screen: organizationScreen },
  ...SECTIONS.map((section) => ({
    path: `/organizations/:org/${section.name}`,
    title: section.title,
    screen: (/** @type {PrivateVisit} */ visit) => organizationScreen(visit, section),
  })),
  { path: "/accept-organization", title: phrase("Join an organization"), hidden: true, screen: acceptScreen },
];

/** @type {PublicRoute[]} */
export const PORTAL_PUBLIC_ROUTES = [];
