package fido2

import (
	"context"
	"errors"
	"fmt"
	"time"

	"gorm.io/gorm"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/core"
	"github.com/fidovault/fidovault/internal/base/store"
)

// FlagCompromisedModels marks the keys whose model the metadata reports as compromised, and alerts their owners once.
// It checks once a day, and when the metadata has changed.
func (s *Service) FlagCompromisedModels(ctx context.Context) error {
	if s.models == nil {
		return nil
	}
	// A report can take effect on a later day, without a new blob.
	state := fmt.Sprint(s.models.Serial(), s.DB.Now().Format(time.DateOnly))
	if s.flagged.Load() == state {
		return nil
	}
	var inUse []store.Fido2Key
	err := s.DB.Read(ctx).Distinct("Aaguid", "AttestationKeyId").
		Where(`"ModelCompromised" = ?`, false).Find(&inUse).Error
	if err != nil {
		return fmt.Errorf("list the key models in use: %w", err)
	}
	for _, sample := range inUse {
		if model, _ := s.models.Lookup(sample.AAGUID, sample.AttestationKeyID); !model.Compromised {
			continue
		}
		query := s.DB.Read(ctx).Where(`"Aaguid" = ? AND "AttestationKeyId" = ?`, sample.AAGUID, sample.AttestationKeyID)
		keys, err := find(query)
		if err != nil {
			return fmt.Errorf("load the keys of model %s: %w", sample.AAGUID, err)
		}
		for _, key := range keys {
			if err := s.flag(ctx, &key); err != nil {
				return fmt.Errorf("mark the model of key %s as compromised: %w", key.ID, err)
			}
		}
	}
	s.flagged.Store(state)
	return nil
}

func (s *Service) flag(ctx context.Context, key *store.Fido2Key) error {
	owner, err := s.DB.UserByID(ctx, key.UserID)
	if owner == nil {
		return err
	}
	activity := core.Activity{
		Kind: "key-model-compromised", Detail: key.Name, Subject: "Replace one of your security keys",
		Text: "The FIDO Alliance reports the model of this key as compromised. Add another key, then remove this one:",
	}
	err = s.DB.WriteAs(ctx, owner, func(tx *gorm.DB) error {
		flagged := access.Fido2Keys(tx, owner).Where(`"Id" = ? AND "ModelCompromised" = ?`, key.ID, false).
			Update("ModelCompromised", true)
		if err := store.Affected(flagged, store.ErrNotFound); err != nil {
			return err
		}
		if err := s.Auth.ForgetDevices(tx, owner); err != nil {
			return err
		}
		return s.Record(tx, owner, activity)
	})
	if errors.Is(err, store.ErrNotFound) {
		return nil // it was flagged before, perhaps by another process
	}
	return err
}
