package vault

import (
	"bytes"
	"encoding/json"
	"fmt"
	"iter"
	"maps"
	"slices"
	"unicode/utf8"
)

// encoded is one valid JSON value without space around it. Its methods return parts of the same bytes, so reading an
// item builds no tree. encoding/json would copy and check the text again at each level.
type encoded []byte

const jsonSpace = " \t\r\n"

func (e encoded) isNull() bool   { return e[0] == 'n' }
func (e encoded) isList() bool   { return e[0] == '[' }
func (e encoded) isObject() bool { return e[0] == '{' }

// text returns the value if it is a string.
func (e encoded) text() (_ string, ok bool) {
	if e[0] != '"' {
		return "", false
	}
	if inner := e[1 : len(e)-1]; bytes.IndexByte(inner, '\\') < 0 && utf8.Valid(inner) {
		return string(inner), true
	}
	var unescaped string
	err := json.Unmarshal(e, &unescaped)
	return unescaped, err == nil
}

// entries yields the values of a list. For an object it yields each name and then its value.
func (e encoded) entries() iter.Seq[encoded] {
	return func(yield func(encoded) bool) {
		for rest := e[1 : len(e)-1]; ; {
			if rest = bytes.TrimLeft(rest, ",:"+jsonSpace); len(rest) == 0 {
				return
			}
			length := valueLength(rest)
			if !yield(rest[:length]) {
				return
			}
			rest = rest[length:]
		}
	}
}

// members returns the values of an object. Of two members with one name, the last counts.
func (e encoded) members() map[string]encoded {
	members, name, named := map[string]encoded{}, "", false
	for entry := range e.entries() {
		if named = !named; named {
			name, _ = entry.text()
		} else {
			members[name] = entry
		}
	}
	return members
}

// valueLength returns where the value at the start of data ends.
func valueLength(data []byte) int {
	depth := 0
	for at := 0; at < len(data); at++ {
		switch data[at] {
		case '"':
			for at++; data[at] != '"'; at++ {
				if data[at] == '\\' {
					at++
				}
			}
		case '[', '{':
			depth++
		case ']', '}':
			depth--
		case ',', ':', ' ', '\t', '\r', '\n':
			if depth == 0 {
				return at
			}
		}
	}
	return len(data)
}

// appendChecked encodes what a rule has returned. Members are sorted by name.
func appendChecked(out []byte, value any) (_ []byte, err error) {
	switch value := value.(type) {
	case encoded:
		return append(out, value...), nil
	case map[string]any:
		out = append(out, '{')
		for index, name := range slices.Sorted(maps.Keys(value)) {
			if index > 0 {
				out = append(out, ',')
			}
			if out, err = appendChecked(append(appendText(out, name), ':'), value[name]); err != nil {
				return nil, err
			}
		}
		return append(out, '}'), nil
	case string:
		return appendText(out, value), nil
	}
	scalar, err := json.Marshal(value)
	if err != nil {
		return nil, fmt.Errorf("encode the item: %w", err)
	}
	return append(out, scalar...), nil
}

func appendText(out []byte, text string) []byte {
	quoted, _ := json.Marshal(text) // it cannot fail for a string
	return append(out, quoted...)
}
