package devicelogin

import (
	"cmp"
	"fmt"
	"net/netip"

	"github.com/google/uuid"
	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/limit"
	"github.com/fidovault/fidovault/internal/base/store"
)

// maxOpenPerDevice bounds the unanswered requests that an account sees under one device's identifier.
const maxOpenPerDevice = 32

// detachReplaced takes the requests that next replaces away from the account. A device waits for its newest request
// only. But its identifier is no secret, so a request from another address stays for as long as there is room.
func detachReplaced(tx *gorm.DB, next *store.LoginRequest, from netip.Addr) error {
	var earlier []store.LoginRequest
	err := tx.Select("Id", "Address").Where(`"UserId" = ? AND "DeviceIdentifier" = ? AND "ResponseDate" IS NULL`,
		*cmp.Or(next.UserID, &uuid.Nil), next.DeviceIdentifier).Order(`"CreationDate"`).Find(&earlier).Error
	if err != nil {
		return fmt.Errorf("list the device's open requests: %w", err)
	}
	var open limit.Queue[uuid.UUID]
	replaced := []uuid.UUID{uuid.Nil} // the statement runs for an unknown account too, to take the same time
	for _, request := range earlier {
		addr, _ := netip.ParseAddr(request.Address) // the server wrote it
		if limit.Network(addr) == limit.Network(from) {
			replaced = append(replaced, request.ID)
		} else {
			open.Push(request.ID, limit.Block(addr))
		}
	}
	if open.Len() >= maxOpenPerDevice {
		replaced = append(replaced, open.Shed())
	}
	return tx.Model(&store.LoginRequest{}).Where(`"Id" IN ? AND "ResponseDate" IS NULL`, replaced).
		Update("UserId", nil).Error
}
