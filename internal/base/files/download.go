package files

import (
	"fmt"
	"net/url"
	"time"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

var (
	downloadLink = auth.Purpose{Name: "download", Lifetime: 5 * time.Minute}
	// Clients ask for a new link when one answers 404.
	errNoFile = httpx.NotFound("File")
)

// Link returns a URL at which anyone can fetch a file for the next few minutes.
func (s *Service) Link(id uuid.UUID) (string, error) {
	token, err := s.auth.Sign(downloadLink, id.String(), "")
	return s.config.URL.String() + "/attachments/" + id.String() + "?token=" + url.QueryEscape(token), err
}

// notWithheld is the condition on File that it is not in a Send of a disabled account.
const notWithheld = `NOT EXISTS (SELECT 1 FROM "Send" JOIN "User" ON "User"."Id" = "Send"."UserId" ` +
	`WHERE "Send"."FileId" = "File"."Id" AND "User"."Disabled" = ?)`

// Mount registers the route that links lead to.
func (s *Service) Mount(r *httpx.Router) {
	r.Handle(httpx.Public, s.download, "GET /attachments/:id")
}

func (s *Service) download(c *httpx.Context) error {
	id := c.ID("id")
	subject, _, err := s.auth.Verify(downloadLink, c.Request.URL.Query().Get("token"))
	if err != nil || subject != id.String() {
		return errNoFile
	}
	stored := s.db.Read(c.Ctx()).Where(`"Id" = ? AND "Stored" = ?`, id, true).Where(inUse).Where(notWithheld, true)
	file, err := store.One[store.File](stored, errNoFile)
	if err != nil {
		return err
	}
	content, err := s.blobs.Open(c.Ctx(), id.String())
	if err != nil {
		return fmt.Errorf("open the stored file %s: %w", id, err)
	}
	defer content.Close()
	return c.Download(file.Size, content)
}
