package fido2

import (
	"context"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// Stranded counts the keys that were registered for one other domain.
type Stranded struct {
	RPID  string
	Count int
}

// StrandedKeys finds the keys that cannot work under rpID. A key signs only for the domain that it was made for.
func StrandedKeys(tx *gorm.DB, rpID string) (stranded []Stranded, err error) {
	err = tx.Model(&store.Fido2Key{}).Select(`"RpId", COUNT(*) AS "Count"`).
		Where(`"RpId" NOT IN ('', ?)`, rpID).Group("RpId").Scan(&stranded).Error
	return stranded, err
}

// WarnIfMoved logs a warning, at every start, for as long as keys of another domain exist.
func (s *Service) WarnIfMoved(ctx context.Context) error {
	stranded, err := StrandedKeys(s.DB.Read(ctx), s.Config.FIDO2.RPID)
	for _, keys := range stranded {
		s.Log.Warn("the RP ID has changed, so existing security keys will stop working: "+
			"set FIDOVAULT_URL back, or have their owners log in with their recovery codes",
			"was", keys.RPID, "now", s.Config.FIDO2.RPID, "keys", keys.Count)
	}
	return err
}
