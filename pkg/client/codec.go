package client

import (
	"encoding/json"
	"fmt"
	"maps"
	"reflect"
	"strings"
	"time"

	"github.com/fidovault/fidovault/pkg/vaultcrypto"
)

// Items cross the wire by their json tags, and every string in them is encrypted, so a field added later
// cannot leak by oversight. A vault tag makes an exception.
const (
	tagPlain    = "plain"    // a string that is not encrypted
	tagReadOnly = "readonly" // not encrypted, and never sent
	tagNumber   = "number"   // a bool that travels as 0 or 1
)

// unknown holds the members of a JSON object that its struct has no field for.
type unknown struct{ members object }

func (u unknown) unknownMembers() object { return u.members }

func (u *unknown) keep(name string, value any) {
	if u.members == nil {
		u.members = object{}
	}
	u.members[name] = value
}

// set is keep for a copy of a caller's value, whose map is shared with the original.
func (u *unknown) set(name string, value any) {
	u.members = maps.Clone(u.members)
	u.keep(name, value)
}

func (u *unknown) forget(names ...string) {
	for _, name := range names {
		delete(u.members, name)
	}
	if len(u.members) == 0 {
		u.members = nil
	}
}

func wireName(field reflect.StructField) string {
	name, _, _ := strings.Cut(field.Tag.Get("json"), ",")
	return name
}

func encryptStruct(key vaultcrypto.Key, value reflect.Value) object {
	members := object{}
	if holder, ok := reflect.TypeAssert[interface{ unknownMembers() object }](value); ok {
		maps.Copy(members, holder.unknownMembers())
	}
	for field, fieldValue := range value.Fields() {
		if tag := field.Tag.Get("vault"); field.IsExported() && tag != tagReadOnly {
			members[wireName(field)] = encryptValue(key, fieldValue, tag)
		}
	}
	return members
}

func encryptValue(key vaultcrypto.Key, value reflect.Value, tag string) any {
	switch kind := value.Kind(); {
	case tag == tagNumber && value.Bool():
		return 1
	case tag == tagNumber:
		return 0
	case kind == reflect.Bool || kind == reflect.Int:
		return value.Interface()
	case value.IsZero() && (kind != reflect.Struct || value.Type() == timeType):
		return nil
	case tag == tagPlain || value.Type() == timeType:
		return value.Interface()
	case kind == reflect.String:
		return key.Encrypt([]byte(value.String()))
	case kind == reflect.Pointer:
		return encryptValue(key, value.Elem(), tag)
	case kind == reflect.Slice:
		list := make([]any, value.Len())
		for i := range list {
			list[i] = encryptValue(key, value.Index(i), tag)
		}
		return list
	default:
		return encryptStruct(key, value)
	}
}

var timeType = reflect.TypeFor[time.Time]()

func decryptValue(key vaultcrypto.Key, text json.RawMessage, value reflect.Value, tag string) error {
	switch kind := value.Kind(); {
	case len(text) == 0 || string(text) == "null" || string(text) == `""`:
		return nil
	case tag == tagNumber:
		value.SetBool(string(text) != "0")
		return nil
	case tag != "" || kind == reflect.Bool || kind == reflect.Int || value.Type() == timeType:
		return json.Unmarshal(text, value.Addr().Interface())
	case kind == reflect.String:
		var ciphertext string
		if err := json.Unmarshal(text, &ciphertext); err != nil {
			return err
		}
		plaintext, err := key.Decrypt(ciphertext)
		value.SetString(string(plaintext))
		return err
	case kind == reflect.Pointer:
		value.Set(reflect.New(value.Type().Elem()))
		return decryptValue(key, text, value.Elem(), tag)
	case kind == reflect.Slice:
		return decryptSlice(key, text, value)
	default:
		return decryptStruct(key, text, value)
	}
}

func decryptSlice(key vaultcrypto.Key, text json.RawMessage, value reflect.Value) error {
	var list []json.RawMessage
	if err := json.Unmarshal(text, &list); err != nil {
		return err
	}
	value.Grow(len(list))
	value.SetLen(len(list))
	for i, entry := range list {
		if err := decryptValue(key, entry, value.Index(i), ""); err != nil {
			return err
		}
	}
	return nil
}

func decryptStruct(key vaultcrypto.Key, text json.RawMessage, value reflect.Value) error {
	var members map[string]json.RawMessage
	if err := json.Unmarshal(text, &members); err != nil {
		return err
	}
	for field, fieldValue := range value.Fields() {
		if !field.IsExported() {
			continue
		}
		name := wireName(field)
		if err := decryptValue(key, members[name], fieldValue, field.Tag.Get("vault")); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		delete(members, name)
	}
	if holder, ok := reflect.TypeAssert[interface{ keep(string, any) }](value.Addr()); ok {
		for name, member := range members {
			if string(member) != "null" {
				holder.keep(name, member)
			}
		}
	}
	return nil
}
