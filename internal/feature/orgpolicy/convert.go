package orgpolicy

import (
	"cmp"
	"encoding/json"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

// ConvertPolicy validates a policy from another server, and returns the value of its Data column.
func ConvertPolicy(policyType int, enabled bool, data string) (string, error) {
	kind, known := kinds[policyType]
	if !known {
		return "", httpx.Invalid("This server has no such policy.")
	}
	var stated map[string]json.RawMessage
	if json.Unmarshal([]byte(cmp.Or(data, "null")), &stated) != nil {
		return "", httpx.Invalid("Its options cannot be read.")
	}
	return kind.checkData(stated, enabled)
}
