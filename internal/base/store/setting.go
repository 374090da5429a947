package store

import (
	"context"
	"errors"

	"gorm.io/gorm"
)

// Setting returns a stored value, or "" if there is none.
func (db *DB) Setting(ctx context.Context, name string) (string, error) {
	setting, err := Optional[Setting](db.Read(ctx).Where(`"Name" = ?`, name))
	if setting == nil {
		return "", err
	}
	return setting.Value, nil
}

// InitSetting stores value unless the setting exists, and returns the value in force.
// Processes that start together all get the same one.
func (db *DB) InitSetting(ctx context.Context, name, value string) (string, error) {
	if existing, err := db.Setting(ctx, name); err != nil || existing != "" {
		return existing, err
	}
	err := db.Write(ctx, func(tx *gorm.DB) error {
		return tx.Create(&Setting{Name: name, Value: value}).Error
	})
	if errors.Is(err, ErrDuplicate) {
		return db.Setting(ctx, name)
	}
	return value, err
}

// SetSetting stores a value, replacing any other.
func (db *DB) SetSetting(ctx context.Context, name, value string) error {
	if current, err := db.InitSetting(ctx, name, value); err != nil || current == value {
		return err
	}
	return db.Write(ctx, func(tx *gorm.DB) error {
		return tx.Model(&Setting{}).Where(`"Name" = ?`, name).Update("Value", value).Error
	})
}
