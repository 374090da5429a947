package vault

import (
	"encoding/json"
	"time"

	"github.com/fidovault/fidovault/internal/base/store"
)

// ConvertItem checks an item from another server, and returns its column Data. Section holds the fields of its type.
func ConvertItem(itemType int, section any, members map[string]any) (string, error) {
	members["type"] = itemType
	if kind, known := itemTypes[itemType]; known {
		members[kind.section] = section
	}
	raw, err := json.Marshal(members)
	if err != nil {
		return "", err
	}
	item, err := readDraft(raw, new(store.User), time.Time{})
	if err != nil {
		return "", err
	}
	return item.Data, nil
}
