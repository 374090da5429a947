package api_test

import (
	"crypto/rand"
	"reflect"
	"strings"

	"github.com/stretchr/testify/require"

	"github.com/fidovault/fidovault/internal/base/store"
)

var walkFile = []byte("file")

// furnished is a user who owns one of everything.
type furnished struct {
	*user
	itemID, folderID, deviceID, keyID, passkeyID string
	attachmentID, pendingID                      string
	sendID, fileSendID, sendFileID               string
	loginRequestID, contactID                    string
}

func (s *server) furnish() *furnished {
	u, _ := s.signUpWithKey(strings.ToLower(rand.Text()))
	f := &furnished{user: u, folderID: u.addFolder(), keyID: u.keys().text("fido2Keys.0.id")}
	f.itemID = u.addItem(obj{"folderId": f.folderID})
	f.attachmentID, f.pendingID = u.attach(f.itemID, walkFile), u.beginAttachment(f.itemID, len(walkFile)).ok().
		text("attachmentId")
	f.sendID, f.loginRequestID, f.contactID = u.addSend(nil), u.addLoginRequest(), u.addEmergencyContact()
	f.fileSendID, f.sendFileID = u.addFileSend(nil)
	f.deviceID = u.get("/api/devices").ok().text("data.0.id")
	options := u.post("/api/webauthn/attestation-options", u.proof(nil)).ok().object("options")
	passkey := s.create(&securityKey{UserVerified: true}, s.page(), options)
	f.passkeyID = u.post("/api/webauthn", obj{"name": "passkey", "deviceResponse": passkey.JSON()}).ok().text("id")
	return f
}

// rows returns everything that the database holds for the user, from every table.
func (f *furnished) rows() (rows []any) {
	for _, model := range store.Models() {
		kind, owner := reflect.TypeOf(model).Elem(), "UserId"
		if _, owned := kind.FieldByName("UserID"); kind.Name() == "User" {
			owner = "Id"
		} else if !owned {
			continue
		}
		found := reflect.New(reflect.SliceOf(kind)).Interface()
		require.NoError(f.t, f.server.Core.DB.Read(f.t.Context()).Where(`"`+owner+`" = ?`, f.id).Find(found).Error)
		if sessions, ok := found.(*[]store.Session); ok {
			for i := range *sessions {
				(*sessions)[i].ProofDate = nil // a right password is proof, even if the request is then refused
			}
		}
		rows = append(rows, found)
	}
	return rows
}
