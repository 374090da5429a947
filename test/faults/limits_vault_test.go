package faults_test

import (
	"bytes"
	"io"
	"net/http"
	"slices"
	"testing"
	"time"
)

func kdfLimit(name string, most int, says, field string, kdf obj) limit {
	return limit{name: name, most: most, says: says, prepare: func(p *process, _ *account) attempt {
		return func(n int) reply { return p.newAccount().register(merge(kdf, obj{field: n})) }
	}}
}

var argon2 = obj{"kdf": 1, "kdfIterations": 2, "kdfMemory": 16, "kdfParallelism": 1}

// What encryption adds to a file is allowed on top of the stated size.
const fileOverhead = 65

func fileOfSize(_ *process, a *account) attempt {
	id := a.addItem()
	return func(n int) reply {
		announced := a.announceFile(id, n)
		if !announced.succeeded() {
			return announced
		}
		return a.upload(itemsPath+"/"+id+"/attachment/"+announced.text("attachmentId"), make([]byte, n))
	}
}

func TestLimitsOfAVault(t *testing.T) {
	const tooLarge = http.StatusRequestEntityTooLarge
	tryLimits(t, []limit{
		{name: "request body", most: 1 << 20, status: tooLarge, says: "1024 KiB", prepare: func(_ *process, a *account) attempt {
			return func(n int) reply { return a.post(itemsPath, sized(item(obj{"notes": filler(1e6)}), n)) }
		}},
		{name: "request body of unstated length", most: 1 << 20, status: tooLarge, says: "1024 KiB",
			prepare: func(_ *process, a *account) attempt {
				return func(n int) reply { return a.post(itemsPath, io.MultiReader(sized(item(nil), n))) }
			}},
		{name: "item in an import", most: 1 << 20, says: "1024 KiB", prepare: func(_ *process, a *account) attempt {
			return func(n int) reply {
				return a.post(importPath,
					bytes.NewReader(slices.Concat([]byte(`{"ciphers":[`), padded(item(nil), n), []byte("]}"))))
			}
		}},
		{name: "nesting", most: 16, says: "16 levels", prepare: func(_ *process, a *account) attempt {
			return func(n int) reply {
				var value any = 1
				for range n {
					value = []any{value}
				}
				return a.post(itemsPath, item(obj{"future": value}))
			}
		}},
		{name: "folders in an import", most: 10_000, says: "10000 folders", prepare: func(_ *process, a *account) attempt {
			return func(n int) reply { return a.post(importPath, obj{"folders": named(n)}) }
		}},
		{name: "items and bytes in an import", most: 50_000, says: "50000 items", memory: largeCap,
			prepare: func(_ *process, a *account) attempt {
				return func(n int) reply { return a.post(importPath, sized(batch(secret, n, 1080), 64<<20)) }
			}},
		{name: "bytes in an import", most: 64 << 20, status: tooLarge, says: "65536 KiB", memory: largeCap,
			prepare: func(_ *process, a *account) attempt {
				return func(n int) reply { return a.post(importPath, sized(batch(secret, 67, 1e6), n)) }
			}},
		{name: "bytes in a rotation", most: 256 << 20, status: tooLarge, says: "262144 KiB", memory: rotationCap,
			prepare: func(_ *process, a *account) attempt {
				body := a.rotation(a.fill(267), secret, filler(1e6))
				return func(n int) reply { return a.post(rotationPath, sized(body, n)) }
			}},
		{name: "items in a rotation", most: 200_000, says: "200000 entries", memory: rotationCap,
			prepare: func(_ *process, a *account) attempt {
				stored := a.fill(200_000)
				items := slices.Concat(stored.Ciphers, stored.Ciphers[:1])
				return func(n int) reply {
					return a.post(rotationPath, a.rotation(vault{Ciphers: items[:n], Folders: stored.Folders}, secret, secret))
				}
			}},
		{name: "ids in a bulk change", most: 100_000, says: "100000 ids", memory: largeCap,
			prepare: func(_ *process, a *account) attempt {
				all := ids(a.fill(100_001).Ciphers)
				return func(n int) reply { return a.put(itemsPath+"/delete", obj{"ids": all[:n]}) }
			}},
		{name: "attachments of an item", most: 100, says: "100 attachments", prepare: func(_ *process, a *account) attempt {
			id := a.addItem()
			return upTo(func(int) reply { return a.announceFile(id, 1) })
		}},
		{name: "size of a file", most: 1<<20 + fileOverhead, says: "at most 1 MB",
			env: []string{"FIDOVAULT_MAX_FILE_SIZE=1MB"}, prepare: fileOfSize},
		{name: "default size of a file", most: 500<<20 + fileOverhead, says: "at most 500 MB", memory: smallCap,
			prepare: fileOfSize},
		{name: "storage of an account", most: 1024, says: "Not enough storage",
			env: []string{"FIDOVAULT_STORAGE_QUOTA=1KB"}, prepare: func(_ *process, a *account) attempt {
				id := a.addItem()
				a.announceFile(id, 1000).ok()
				return after(1000, upTo(func(int) reply { return a.announceFile(id, 1) }))
			}},
		{name: "Sends", most: 200, says: "200 Sends", prepare: func(_ *process, a *account) attempt {
			body := obj{"type": 0, "key": secret, "name": secret, "text": obj{"text": secret}, "deletionDate": time.Now().
				Add(time.Hour)}
			return upTo(func(int) reply { return a.post("/api/sends", body) })
		}},
		kdfLimit("PBKDF2 rounds", 2_000_000, "2,000,000", "kdfIterations", obj{}),
		kdfLimit("Argon2id passes", 10, "10 iterations", "kdfIterations", argon2),
		kdfLimit("Argon2id memory", 1024, "1024 MiB", "kdfMemory", argon2),
		kdfLimit("Argon2id lanes", 16, "1 to 16", "kdfParallelism", argon2),
	})
}
