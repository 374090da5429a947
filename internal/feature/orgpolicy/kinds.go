package orgpolicy

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/internal/base/access"
	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// Types of policy that only clients can enforce.
const (
	policyGenerator        = 2
	policyVaultTimeout     = 9
	policyActivateAutofill = 11
	policyNoPINUnlock      = 14
	policyURIMatch         = 16
)

// kind is a type of policy.
type kind struct {
	name   string
	fields map[string]field
	// required is the field without which the policy cannot be switched on.
	required string
	// needsSingle marks a policy that requires "Single organization". It would affect a member's other
	// organizations, or could conflict with their policies.
	needsSingle bool
}

var kinds = map[int]kind{
	access.PolicyTwoStep: {name: "Require two-step login"},
	access.PolicyMasterPassword: {name: "Master password requirements", fields: map[string]field{
		"minComplexity": number(0, 4), "minLength": number(12, 128), "enforceOnLogin": flag,
		"requireLower": flag, "requireUpper": flag, "requireNumbers": flag, "requireSpecial": flag,
	}},
	policyGenerator: {name: "Password generator", fields: map[string]field{
		"overridePasswordType": choice("password", "passphrase"), "minLength": number(5, 128),
		"useUpper": flag, "useLower": flag, "useNumbers": flag, "useSpecial": flag,
		"minNumbers": number(0, 9), "minSpecial": number(0, 9),
		"minNumberWords": number(3, 20), "capitalize": flag, "includeNumber": flag,
	}},
	access.PolicySingleOrganization: {name: "Single organization"},
	access.PolicyRequireSSO:         {name: "Require single sign-on", needsSingle: true},
	access.PolicyNoPersonalItems:    {name: "No personal items"},
	access.PolicyDisableSend:        {name: "Remove Send"},
	access.PolicySendOptions:        {name: "Send options", fields: map[string]field{"disableHideEmail": flag}},
	access.PolicyAccountRecovery: {
		name: "Account recovery", needsSingle: true, fields: map[string]field{"autoEnrollEnabled": flag},
	},
	policyVaultTimeout: {name: "Vault timeout", needsSingle: true, required: "minutes", fields: map[string]field{
		"minutes": number(1, 365*24*60), "action": choice("lock", "logOut"),
		"type": choice("custom", "immediately", "onSystemLock", "onAppRestart", "never"),
	}},
	access.PolicyNoPersonalExport:    {name: "Remove personal export"},
	policyActivateAutofill:           {name: "Activate autofill"},
	policyNoPINUnlock:                {name: "Remove unlock with PIN"},
	access.PolicyRestrictedItemTypes: {name: "Remove card items"},
	policyURIMatch: {
		name: "Default URI match detection", needsSingle: true, required: "uriMatchDetection",
		fields: map[string]field{"uriMatchDetection": number(0, 5)},
	},
	access.PolicyFIDO2: {name: "Members must use FIDO2", fields: map[string]field{"allowApiKey": flag}},
}

// field checks one member of a policy's data, and returns it as it is stored. Raw is nil for one that is left out.
type field func(name string, raw json.RawMessage) (any, error)

func flag(name string, raw json.RawMessage) (any, error) {
	var on bool
	if raw != nil && json.Unmarshal(raw, &on) != nil {
		return nil, httpx.Invalid("The field %s must be true or false.", name)
	}
	return on, nil
}

func number(least, most wire.Int) field {
	return func(name string, raw json.RawMessage) (any, error) {
		if raw == nil {
			return nil, nil
		}
		var value wire.Int
		if json.Unmarshal(raw, &value) != nil || value < least || value > most {
			return nil, httpx.Invalid("The field %s must be a whole number from %d to %d.", name, least, most)
		}
		return value, nil
	}
}

func choice(choices ...string) field {
	return func(name string, raw json.RawMessage) (any, error) {
		var value string
		if raw != nil && (json.Unmarshal(raw, &value) != nil || !slices.Contains(choices, value)) {
			return nil, httpx.Invalid("The field %s must be one of %s.", name, strings.Join(choices, ", "))
		}
		return wire.Nullable(value), nil
	}
}

// checkData returns the value of the Data column. It includes every field, because apps fail if one is missing.
func (k *kind) checkData(stated map[string]json.RawMessage, enabled bool) (string, error) {
	names := slices.Sorted(maps.Keys(k.fields))
	given := map[string]json.RawMessage{}
	for key, raw := range stated {
		known := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, key) })
		switch value := string(raw); {
		case value == "null" || value == `""`: // an empty form field
		case known >= 0:
			given[names[known]] = raw
		case value != "false": // a newer client's option does no harm while it is off
			return "", httpx.Invalid("The policy %q has no field %.50q.", k.name, key)
		}
	}
	if len(names) == 0 {
		return "", nil
	}
	if enabled && k.required != "" && given[k.required] == nil {
		return "", httpx.Invalid("The policy %q needs the field %s.", k.name, k.required)
	}
	data := map[string]any{}
	for _, name := range names {
		value, err := k.fields[name](name, given[name])
		if err != nil {
			return "", err
		}
		data[name] = value
	}
	encoded, err := json.Marshal(data)
	return string(encoded), err
}
