package vault

import (
	"encoding/json"
	"fmt"
	"time"

	"github.com/fidovault/fidovault/internal/base/store"
)

// ConvertItem validates an item from another server, and returns the value of its Data column.
// Section holds the fields of the item's type.
func ConvertItem(itemType int, section any, members map[string]any) (string, error) {
	members["type"] = itemType
	if kind, known := itemTypes[itemType]; known {
		members[kind.section] = section
	}
	raw, err := json.Marshal(members)
	if err != nil {
		return "", fmt.Errorf("encode the item: %w", err)
	}
	item, err := readDraft(raw, new(store.User), time.Time{})
	if err != nil {
		return "", err
	}
	return item.Data, nil
}
