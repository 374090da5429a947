package fido2

import (
	"context"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/store"
)

// DomainKeys counts the keys that were registered for one other domain.
type DomainKeys struct {
	RPID  string
	Count int
}

// KeysOfOtherDomains finds the keys that cannot work under rpID. A key signs only for the domain that it was made for.
func KeysOfOtherDomains(tx *gorm.DB, rpID string) (domains []DomainKeys, err error) {
	err = tx.Model(&store.Fido2Key{}).Select(`"RpId", COUNT(*) AS "Count"`).
		Where(`"RpId" NOT IN ('', ?)`, rpID).Group("RpId").Scan(&domains).Error
	return domains, err
}

// WarnIfDomainChanged logs a warning, at every start, for as long as keys of another domain exist.
func (s *Service) WarnIfDomainChanged(ctx context.Context) error {
	domains, err := KeysOfOtherDomains(s.DB.Read(ctx), s.Config.FIDO2.RPID)
	for _, keys := range domains {
		s.Log.Warn("the RP ID has changed, so existing security keys will stop working: "+
			"set FIDOVAULT_URL back, or have their owners log in with their recovery codes",
			"was", keys.RPID, "now", s.Config.FIDO2.RPID, "keys", keys.Count)
	}
	return err
}
