package admin

import (
	"github.com/fidovault/fidovault/internal/base/httpx"
)

// Guard is the name of the guard that accepts only the console's sessions.
const Guard = "admin"

// Mount registers the console's routes. Admin rights are given and taken only in the shell.
func (s *Service) Mount(r *httpx.Router) {
	admin := httpx.Guard{Name: Guard, Check: s.checkSession}
	r.Handle(httpx.Public, s.challenge, "POST /admin/api/challenge")
	r.Handle(httpx.Public, s.enter, "POST /admin/api/session")
	r.Handle(admin, leave, "DELETE /admin/api/session")

	r.Handle(admin, answer(s.getOverview), "GET /admin/api/overview")
	r.Handle(admin, answer(s.getKeyReport), "GET /admin/api/keys")
	r.Handle(admin, runDoctor, "POST /admin/api/doctor")

	r.Handle(admin, answer(s.listAccounts), "GET /admin/api/users")
	r.Handle(admin, answer(s.getAccount), "GET /admin/api/users/:user")
	r.Handle(admin, invite, "POST /admin/api/invitations")
	r.Handle(admin, do(Disable), "POST /admin/api/users/:user/disable")
	r.Handle(admin, do(Enable), "POST /admin/api/users/:user/enable")
	r.Handle(admin, do(SignOut), "POST /admin/api/users/:user/sign-out")
	r.Handle(admin, do(Unlock), "POST /admin/api/users/:user/unlock")
	r.Handle(admin, do(ResetSecondFactors), "POST /admin/api/users/:user/reset-second-factors")
	r.Handle(admin, do(Delete), "DELETE /admin/api/users/:user")

	r.Handle(admin, answer(s.listOrganizations), "GET /admin/api/organizations")
	r.Handle(admin, deleteOrganization, "DELETE /admin/api/organizations/:org")

	r.Handle(admin, answer(s.listEntries), "GET /admin/api/log")
	r.Handle(admin, exportLog, "GET /admin/api/log.csv")
}

func (s *Service) getOverview(c *httpx.Context) (any, error) { return s.Overview(c.Ctx()) }

func (s *Service) getKeyReport(c *httpx.Context) (any, error) {
	return s.KeyReport(c.Ctx(), reportLimit)
}

func (s *Service) listAccounts(c *httpx.Context) (any, error) {
	return s.Accounts(c.Ctx(), searchOf(c))
}

func (s *Service) getAccount(c *httpx.Context) (any, error) { return s.Account(c.Ctx(), c.ID("user")) }

func (s *Service) listOrganizations(c *httpx.Context) (any, error) {
	return s.Organizations(c.Ctx(), searchOf(c))
}

func (s *Service) listEntries(c *httpx.Context) (any, error) {
	return s.Entries(c.Ctx(), c.Request.URL.Query())
}

// answer makes a handler that sends the result of find as JSON.
func answer(find func(c *httpx.Context) (any, error)) httpx.Handler {
	return func(c *httpx.Context) error {
		found, err := find(c)
		if err != nil {
			return err
		}
		return c.JSON(found)
	}
}

func searchOf(c *httpx.Context) Search {
	query := c.Request.URL.Query()
	return Search{Text: query.Get("search"), Filter: query.Get("filter"), After: query.Get("continuationToken")}
}

func do(action Action) httpx.Handler {
	return func(c *httpx.Context) error { return operatorOf(c).Do(c.Ctx(), action, c.ID("user")) }
}

func deleteOrganization(c *httpx.Context) error {
	return operatorOf(c).DeleteOrganization(c.Ctx(), c.ID("org"))
}
