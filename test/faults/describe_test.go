package faults_test

import (
	"cmp"
	"encoding/json"
	"net/http"
	"reflect"
	"strings"

	"github.com/fidovault/fidovault/internal/base/httpx"
)

const (
	routesPath = "/test/routes"
	// describeHeader makes a route answer with the slots of its request type, in place of doing its work.
	describeHeader = "X-Describe"
)

// slot is a place in a request that can hold many values: Before, then entries, then After.
type slot struct {
	Before, After string
	// Named is set if the entries are members of an object.
	Named bool
}

// describeRequests lets tests read a server's route table and request types.
func describeRequests(router *httpx.Router) {
	router.Handle(httpx.Public, func(c *httpx.Context) error { return c.JSON(router.Routes()) }, "GET "+routesPath)
	router.Inspect = func(c *httpx.Context, target any) error {
		if c.Request.Header.Get(describeHeader) == "" {
			return nil
		}
		return &httpx.Error{Status: http.StatusTeapot, Body: slotsOf(reflect.TypeOf(target), "", "")}
	}
}

// slotsOf has a slot for each field of a type, at any depth.
func slotsOf(kind reflect.Type, before, after string) (slots []slot) {
	for kind.Kind() == reflect.Pointer {
		kind = kind.Elem()
	}
	list := slot{Before: before + "[", After: "]" + after}
	switch {
	case kind == reflect.TypeFor[json.RawMessage](): // it may be an item, which keeps members that are not known
		return []slot{{Before: before + `{"type":2,"name":"` + secret + `","future":[`, After: "]}" + after}}
	case kind.Kind() == reflect.Map:
		return []slot{{Before: before + "{", After: "}" + after, Named: true}}
	case kind.Kind() == reflect.Slice:
		return append(slotsOf(kind.Elem(), list.Before, list.After), list)
	case kind.Kind() != reflect.Struct:
		return []slot{list}
	}
	for _, field := range reflect.VisibleFields(kind) {
		if name, _, _ := strings.Cut(field.Tag.Get("json"), ","); field.IsExported() && !field.Anonymous && name != "-" {
			slots = append(slots, slotsOf(field.Type, before+`{"`+cmp.Or(name, field.Name)+`":`, "}"+after)...)
		}
	}
	return slots
}
