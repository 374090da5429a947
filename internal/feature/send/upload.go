package send

import (
	"github.com/fidovault/fidovault/internal/base/auth"
	"github.com/fidovault/fidovault/internal/base/bus"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/store"
)

type uploadStart struct {
	Object string `json:"object"`
	URL    string `json:"url"`
	// Type is always 0, an upload to this server.
	Type int  `json:"fileUploadType"`
	Send Send `json:"sendResponse"`
}

// createFile does not notify other devices. They are notified when the file has been uploaded.
func (s *Service) createFile(c *httpx.Context) error {
	row, err := s.create(c, typeFile)
	if err != nil {
		return err
	}
	return s.startUpload(c, row)
}

func (s *Service) renewUpload(c *httpx.Context) error {
	row, err := s.findWithFile(c)
	if err != nil {
		return err
	}
	return s.startUpload(c, row)
}

func (s *Service) startUpload(c *httpx.Context, row *store.Send) error {
	reply, err := renderOne(s.DB.Read(c.Ctx()), row)
	if err != nil {
		return err
	}
	url := "/sends/" + row.ID.String() + "/file/" + row.FileID.String()
	return c.JSON(uploadStart{Object: "send-fileUpload", URL: url, Send: reply})
}

func (s *Service) upload(c *httpx.Context) error {
	row, err := s.findWithFile(c)
	if err != nil {
		return err
	}
	if err := s.Files.Receive(c, *row.FileID); err != nil {
		return err
	}
	s.NotifyOf(c, auth.User(c), bus.SendCreated, row.ID, row.RevisionDate)
	return nil
}

func (s *Service) findWithFile(c *httpx.Context) (*store.Send, error) {
	row, err := s.find(c)
	if err == nil && !namesFileOf(c, row) {
		return nil, errNoSend
	}
	return row, err
}

func namesFileOf(c *httpx.Context, row *store.Send) bool {
	return row.FileID != nil && *row.FileID == c.ID("fileId")
}
