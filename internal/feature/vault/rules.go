package vault

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/google/uuid"

	"github.com/fidovault/fidovault/internal/base/httpx"
	"github.com/fidovault/fidovault/internal/base/wire"
)

// maxDepth bounds the nesting of members that we do not know.
const maxDepth = 16

// A rule checks one JSON value and returns it as it is stored. It is never given null, and returns nil for a value
// that should be dropped. Lists and unknown members are returned encoded, so that their entries take no extra memory.
type rule func(path string, value encoded) (any, error)

// member describes one known member of an object.
type member struct {
	name     string
	rule     rule
	required bool
	fallback any
}

func optional(name string, rule rule) member { return member{name: name, rule: rule} }
func required(name string, rule rule) member { return member{name: name, rule: rule, required: true} }

func orElse(name string, rule rule, fallback any) member {
	return member{name: name, rule: rule, fallback: fallback}
}

// secrets describes optional encrypted members, named in one space-separated string.
func secrets(names string) []member {
	return wire.Map(strings.Fields(names), func(name string) member { return optional(name, secret) })
}

// object normalizes the letter case of known members. It keeps unknown ones, so that a newer client loses no data.
func object(groups ...[]member) rule {
	members := slices.Concat(groups...)
	known := make(map[string]member, len(members))
	for _, member := range members {
		known[strings.ToLower(member.name)] = member
	}
	return func(path string, value encoded) (any, error) {
		if !value.isObject() {
			return nil, mustBe(path, "an object")
		}
		given := value.members()
		checked := make(map[string]any, len(given))
		for name, value := range given {
			member, isKnown := known[strings.ToLower(name)]
			if !isKnown {
				member = optional(camelCase(name), unknown)
			}
			if err := member.put(checked, path, value, !isKnown); err != nil {
				return nil, err
			}
		}
		for _, member := range members {
			switch {
			case checked[member.name] != nil:
			case member.required:
				return nil, httpx.Invalid("The field %s is required.", join(path, member.name))
			case member.fallback != nil:
				checked[member.name] = member.fallback
			}
		}
		return checked, nil
	}
}

func (m member) put(into map[string]any, parent string, given encoded, keepNull bool) (err error) {
	var value any
	if !given.isNull() {
		if value, err = m.rule(join(parent, m.name), given); err != nil {
			return err
		}
	}
	if value == nil && !keepNull {
		return nil
	}
	if _, twice := into[m.name]; twice {
		return httpx.Invalid("The field %s is given twice, in different letter case.", join(parent, m.name))
	}
	into[m.name] = value
	return nil
}

func list(entry rule) rule {
	return func(path string, value encoded) (any, error) {
		if !value.isList() {
			return nil, mustBe(path, "a list")
		}
		checked, index := encoded("["), -1
		for given := range value.entries() {
			if index++; given.isNull() {
				continue
			}
			kept, err := entry(path+"["+strconv.Itoa(index)+"]", given)
			if err != nil {
				return nil, err
			}
			if kept == nil {
				continue
			}
			if len(checked) > len("[") {
				checked = append(checked, ',')
			}
			if checked, err = appendChecked(checked, kept); err != nil {
				return nil, err
			}
		}
		return append(checked, ']'), nil
	}
}

// text returns a rule for strings. It drops one that is empty or blank.
func text(parse func(path, value string) (any, error)) rule {
	return func(path string, value encoded) (any, error) {
		given, ok := value.text()
		if !ok {
			return nil, mustBe(path, "text")
		}
		if strings.TrimSpace(given) == "" {
			return nil, nil
		}
		return parse(path, given)
	}
}

var (
	plain  = text(func(_, value string) (any, error) { return value, nil })
	secret = text(func(path, value string) (any, error) { return value, wire.Ciphertext(path, value) })
	date   = text(func(path, value string) (any, error) {
		parsed, ok := wire.ParseTime(value)
		if !ok {
			return nil, mustBe(path, "a date such as 2026-08-20T12:00:00Z")
		}
		return wire.Time(parsed), nil
	})
	id = text(func(path, value string) (any, error) {
		parsed, err := uuid.Parse(value)
		if err != nil {
			return nil, mustBe(path, "an id")
		}
		return parsed, nil
	})
)

func boolean(path string, value encoded) (any, error) {
	if given := string(value); given == "true" || given == "false" {
		return given == "true", nil
	}
	return nil, mustBe(path, "true or false")
}

// number also accepts digits in quotes. It stores a JSON number, because the mobile apps drop the item otherwise.
func number(least, most int) rule {
	return func(path string, value encoded) (any, error) {
		digits, quoted := value.text()
		if !quoted {
			digits = string(value)
		}
		parsed, err := strconv.Atoi(digits)
		if err != nil || parsed < least || parsed > most {
			return nil, mustBe(path, "a whole number from "+strconv.Itoa(least)+" to "+strconv.Itoa(most))
		}
		return parsed, nil
	}
}

// idIfAny ignores an invalid id, because an import may contain the ids of any other program.
func idIfAny(path string, value encoded) (any, error) {
	parsed, _ := id(path, value)
	return parsed, nil
}

func ignored(string, encoded) (any, error) { return nil, nil }

// unknown keeps a value as it is, unless it is nested too deeply or holds ciphertext without a MAC.
func unknown(path string, value encoded) (any, error) { return appendUnknown(nil, path, value, 0) }

// appendUnknown leaves out spaces and writes text anew, so that an escape which some clients refuse is not stored.
func appendUnknown(out encoded, path string, value encoded, depth int) (_ encoded, err error) {
	if text, isText := value.text(); isText {
		if wire.LacksMAC(text) {
			return nil, wire.Ciphertext(path, text)
		}
		return appendText(out, text), nil
	}
	if !value.isList() && !value.isObject() {
		return append(out, value...), nil
	}
	out = append(out, value[0])
	count := 0
	for entry := range value.entries() {
		switch {
		case depth == maxDepth:
			return nil, httpx.Invalid("The field %s is nested more than %d levels deep.", path, maxDepth)
		case value.isObject() && count%2 == 1:
			out = append(out, ':')
		case count > 0:
			out = append(out, ',')
		}
		if out, err = appendUnknown(out, path, entry, depth+1); err != nil {
			return nil, err
		}
		count++
	}
	return append(out, value[len(value)-1]), nil
}

func camelCase(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	if !unicode.IsUpper(first) {
		return name
	}
	return string(unicode.ToLower(first)) + name[size:]
}

func join(parent, name string) string {
	if len(name) > 60 {
		name = strings.ToValidUTF8(name[:60], "") + "…"
	}
	if parent == "" {
		return name
	}
	return parent + "." + name
}

func mustBe(path, what string) error {
	if path == "" {
		return httpx.Invalid("An item must be %s.", what)
	}
	return httpx.Invalid("The field %s must be %s.", path, what)
}
