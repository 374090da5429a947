package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"
)

// importPortion keeps the filling of a vault from setting the server's peak of memory.
const importPortion = 1000

// item is a typical login: a name, a user name, a password, and one address with its checksum.
type item struct {
	ID           string `json:"id,omitempty"`
	Type         int    `json:"type"`
	Name         string `json:"name"`
	EncryptedFor string `json:"encryptedFor,omitempty"`
	Login        struct {
		Username string     `json:"username"`
		Password string     `json:"password"`
		URIs     [1]address `json:"uris"`
	} `json:"login"`
}

type address struct {
	URI      string `json:"uri"`
	Checksum string `json:"uriChecksum"`
}

// vault is an account, and what its server must hold for it, by each item's encrypted name.
type vault struct {
	*account
	items map[string]item
}

func newVault(ctx context.Context, on *server, size int) (*vault, error) {
	owner, err := newAccount(ctx, on)
	filled := &vault{owner, map[string]item{}}
	for err == nil && len(filled.items) < size {
		_, err = filled.importItems(ctx, min(importPortion, size-len(filled.items)))
	}
	return filled, err
}

func (v *vault) newItem() item {
	made := item{Type: 1, Name: v.filler(20), EncryptedFor: v.id}
	made.Login.Username, made.Login.Password = v.filler(24), v.filler(20)
	made.Login.URIs[0] = address{v.filler(40), v.filler(44)}
	v.items[made.Name] = made
	return made
}

func (v *vault) importItems(ctx context.Context, count int) (reply, error) {
	items := make([]item, count)
	for i := range items {
		items[i] = v.newItem()
	}
	return v.call(ctx, "POST /api/ciphers/import",
		object{"ciphers": items, "folders": []any{}, "folderRelationships": []any{}}, nil)
}

// save creates an item, or replaces old if that has an id, and checks the echo.
func (v *vault) save(ctx context.Context, old item) (saved item, took time.Duration, err error) {
	route := "POST /api/ciphers"
	if old.ID != "" {
		route = "PUT /api/ciphers/" + old.ID
		delete(v.items, old.Name)
	}
	sent := v.newItem()
	answer, err := v.call(ctx, route, sent, &saved)
	if err == nil && (saved.ID == "" || saved.Name != sent.Name || saved.Login != sent.Login) {
		err = errors.New("a saved item came back changed")
	}
	return saved, answer.took, err
}

// check compares a sync with every item that was sent, and returns one of them.
func (v *vault) check(sync []byte) (item, error) {
	var got struct{ Ciphers []item }
	if err := json.Unmarshal(sync, &got); err != nil {
		return item{}, err
	}
	seen := map[string]bool{}
	for _, synced := range got.Ciphers {
		if sent, known := v.items[synced.Name]; !known || synced.Login != sent.Login || seen[synced.Name] {
			return item{}, fmt.Errorf("the sync holds item %s otherwise than it was sent", synced.ID)
		}
		seen[synced.Name] = true
	}
	if len(seen) != len(v.items) || len(seen) == 0 {
		return item{}, fmt.Errorf("the sync holds %d of %d items", len(seen), len(v.items))
	}
	return got.Ciphers[0], nil
}

func (v *vault) checkedSync(ctx context.Context) (item, reply, error) {
	answer, err := v.call(ctx, "GET /api/sync", nil, nil)
	if err != nil {
		return item{}, answer, err
	}
	one, err := v.check(answer.body)
	return one, answer, err
}

func syncAfterEdit(items int) func(context.Context, *server, scale) (*task, error) {
	return func(ctx context.Context, on *server, size scale) (*task, error) {
		v, err := newVault(ctx, on, size.of(items))
		if err != nil {
			return nil, err
		}
		edited, _, err := v.checkedSync(ctx)
		return &task{step: func(ctx context.Context, _ int) (took time.Duration, err error) {
			if edited, _, err = v.save(ctx, edited); err != nil {
				return 0, err
			}
			_, answer, err := v.checkedSync(ctx)
			return answer.took, err
		}}, err
	}
}

// syncUnchanged gives each client its own vault. A reply that equals a checked one is not parsed again, as the
// clients share the server's cores.
func syncUnchanged(items, clients int) func(context.Context, *server, scale) (*task, error) {
	return func(ctx context.Context, on *server, size scale) (_ *task, err error) {
		vaults, checked := make([]*vault, clients), make([][]byte, clients)
		take := func(ctx context.Context, client int) (time.Duration, error) {
			answer, err := vaults[client].call(ctx, "GET /api/sync", nil, nil)
			if err == nil && !bytes.Equal(answer.body, checked[client]) {
				checked[client] = slices.Clone(answer.body)
				_, err = vaults[client].check(answer.body)
			}
			return answer.took, err
		}
		for client := 0; client < clients && err == nil; client++ {
			if vaults[client], err = newVault(ctx, on, size.of(items)); err == nil {
				_, err = take(ctx, client)
			}
		}
		return &task{step: take}, err
	}
}

func importInto(items int) func(context.Context, *server, scale) (*task, error) {
	return func(_ context.Context, on *server, size scale) (*task, error) {
		return &task{step: func(ctx context.Context, _ int) (time.Duration, error) {
			v, err := newVault(ctx, on, 0)
			if err != nil {
				return 0, err
			}
			answer, err := v.importItems(ctx, size.of(items))
			if err == nil {
				_, _, err = v.checkedSync(ctx)
			}
			return answer.took, err
		}}, nil
	}
}

// writeItems has each client create an item and edit it, in turn. After a round, a sync must show every write.
func writeItems(ctx context.Context, on *server, _ scale) (_ *task, err error) {
	vaults, toEdit := make([]*vault, manyClients), make([]item, manyClients)
	for client := 0; client < manyClients && err == nil; client++ {
		vaults[client], err = newVault(ctx, on, 0)
	}
	return &task{
		step: func(ctx context.Context, client int) (time.Duration, error) {
			saved, took, err := vaults[client].save(ctx, toEdit[client])
			if toEdit[client].ID != "" {
				saved = item{}
			}
			toEdit[client] = saved
			return took, err
		},
		around: func(ctx context.Context, round func() error) (string, error) {
			err := round()
			for client := 0; client < manyClients && err == nil; client++ {
				_, _, err = vaults[client].checkedSync(ctx)
			}
			return "", err
		},
	}, err
}
