package identity

import (
	"fmt"
	"strings"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/audit"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

// errUseSSOOrLeave is errUseSSO where only an organization requires it. The web vault then offers to leave.
var errUseSSOOrLeave = func() error {
	body := oauthBody("invalid_grant", errSSORequired)
	body["SsoOrganizationIdentifier"], body["MayLeave"] = SSOIdentifier, true
	shaped := *errSSORequired
	shaped.Body = body
	return &shaped
}()

// checkSSOOrLeave enforces the rules that require single sign-on. A member may ask to leave the organization instead,
// which happens only if the whole login succeeds. So no organization can keep anyone from their own vault.
// Leaving also ends the organization's FIDO2 policy, so neither an approval nor a remembered device is enough for it.
func (s *Service) checkSSOOrLeave(c *httpx.Context, form httpx.Form, user *store.User, login *login) error {
	asked := strings.TrimSpace(form.Get("leaveOrganization")) == "1"
	if !asked || !login.Proof || s.Config.SSO.Only || !s.Config.SSO.Enabled() {
		return s.checkSSORule(c, user, MustUseSSO)
	}
	login.needsFreshFactor = true
	login.spend = func(tx *gorm.DB) error {
		if err := s.policies.LeaveRequiringSSO(tx, audit.By(c, user)); err != nil {
			return fmt.Errorf("leave the organization: %w", err)
		}
		return nil
	}
	return nil
}
