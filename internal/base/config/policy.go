package config

import (
	"fmt"
	"strings"

	"github.com/google/uuid"
)

// Requirement is what every account must have.
type Requirement string

// The values of Requirement.
const (
	RequireNothing      Requirement = "none"
	RequireSecondFactor Requirement = "second-factor"
	RequireFIDO2        Requirement = "fido2"
)

// Policy is the operator's rules for second factors and keys.
type Policy struct {
	Require            Requirement
	UserVerification   bool
	Attachment         string // any, platform or cross-platform
	AllowSynced        bool
	AllowedModels      []uuid.UUID
	DeniedModels       []uuid.UUID
	RequireAttestation bool
	MinCertification   string // L1, L1plus, L2, L2plus, L3, L3plus, or empty
	Metadata           string // file or URL of a FIDO Metadata Service blob
	MetadataRoot       string // file of the blob's root certificate; empty means the FIDO Alliance's
}

// Rules spells the policy as text that changes whenever the policy does. It is empty if there is nothing to enforce.
func (p *Policy) Rules() string {
	if p.Require == RequireNothing && !p.UserVerification && p.Attachment == "any" && p.AllowSynced &&
		len(p.AllowedModels)+len(p.DeniedModels) == 0 && !p.RequireAttestation {
		return ""
	}
	return fmt.Sprintln(p.Require, p.UserVerification, p.Attachment, p.AllowSynced,
		p.AllowedModels, p.DeniedModels, p.RequireAttestation, p.MinCertification)
}

var policySettings = []Setting{
	{
		Key: "policy_require", Default: "none", Help: "what every account must have: none, second-factor or fido2",
		apply: func(c *Config, v string) (err error) {
			c.Policy.Require, err = parseChoice(v, RequireNothing, RequireSecondFactor, RequireFIDO2)
			return
		},
	},
	{
		Key: "policy_user_verification", Default: "false", isBool: true, Help: "keys must check a PIN or biometric",
		apply: func(c *Config, v string) (err error) { c.Policy.UserVerification, err = parseBool(v); return },
	},
	{
		Key: "policy_attachment", Default: "any", Help: "which keys are accepted: any, platform or cross-platform",
		apply: func(c *Config, v string) (err error) {
			c.Policy.Attachment, err = parseChoice(v, "any", "platform", "cross-platform")
			return
		},
	},
	{
		Key: "policy_allow_synced", Default: "true", isBool: true, Help: "accept keys that are synced between devices",
		apply: func(c *Config, v string) (err error) { c.Policy.AllowSynced, err = parseBool(v); return },
	},
	{
		Key: "policy_allow_aaguids", Help: "accept only these key models (AAGUIDs)",
		apply: func(c *Config, v string) (err error) { c.Policy.AllowedModels, err = parseList(v, parseAAGUID); return },
	},
	{
		Key: "policy_deny_aaguids", Help: "reject these key models (AAGUIDs)",
		apply: func(c *Config, v string) (err error) { c.Policy.DeniedModels, err = parseList(v, parseAAGUID); return },
	},
	{
		Key: "policy_attestation", Default: "false", isBool: true, Help: "keys must prove their model against the metadata",
		apply: func(c *Config, v string) (err error) { c.Policy.RequireAttestation, err = parseBool(v); return },
	},
	{
		Key: "policy_min_certification", Help: "lowest FIDO certification of a model: L1, L1+, L2, L2+, L3 or L3+",
		apply: func(c *Config, v string) (err error) { c.Policy.MinCertification, err = parseCertification(v); return },
	},
	{
		Key: "policy_metadata", Help: "file or URL of a FIDO Metadata Service blob",
		apply: func(c *Config, v string) error { c.Policy.Metadata = v; return nil },
	},
	{
		Key: "policy_metadata_root", Help: "root certificate for the metadata's signature (default: the FIDO Alliance's)",
		apply: func(c *Config, v string) error { c.Policy.MetadataRoot = v; return nil },
	},
}

func parseAAGUID(value string) (uuid.UUID, error) {
	model, err := uuid.Parse(value)
	if err != nil {
		return model, fmt.Errorf("%q is not an AAGUID such as cb69481e-8ff7-4039-93ec-0a2729a154a8", value)
	}
	return model, nil
}

func parseCertification(value string) (string, error) {
	shorten := strings.NewReplacer("fido_certified_", "", "level", "", "l", "", " ", "", "plus", "+")
	level := shorten.Replace(strings.ToLower(value))
	if _, err := parseChoice(level, "1", "1+", "2", "2+", "3", "3+"); err != nil {
		return "", fmt.Errorf("%q is not one of L1, L1+, L2, L2+, L3 and L3+", value)
	}
	return "L" + strings.Replace(level, "+", "plus", 1), nil
}
