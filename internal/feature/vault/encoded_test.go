package vault

import (
	"bytes"
	"encoding/json"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func FuzzAnUnknownMemberIsKeptAsEncodingJSONReadsIt(f *testing.F) {
	for _, seed := range []string{
		`{}`, `[ ]`, `null`, `-1.50e+400`, `"a\"b\\"`, `"\ud800 \u00e9 <"`, "\"\xff\"",
		"{ \"a\" :\t[1 , true,null,\r\n{\"]\\\"\":\"}, :\"}] , \"b\":{},\"\":[[],[0]] }",
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, sent []byte) {
		var raw json.RawMessage
		if json.Unmarshal(sent, &raw) != nil {
			return
		}
		decode := func(data []byte) (value any) {
			require.True(t, json.Valid(data))
			decoder := json.NewDecoder(bytes.NewReader(data))
			decoder.UseNumber()
			require.NoError(t, decoder.Decode(&value))
			return value
		}
		kept, err := appendUnknown(nil, "future", encoded(raw), 0)
		if err != nil {
			require.Regexp(t, "nested|MAC", err.Error())
			return
		}
		require.Equal(t, decode(raw), decode(kept))
	})
}

func TestAnUnknownMemberDoesNotBecomeATree(t *testing.T) {
	sent := encoded("[" + strings.Repeat(`{"a":0},`, 30_000) + "0]")
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	kept, err := unknown("future", sent)
	runtime.GC()
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	require.Equal(t, sent, kept)
	require.Less(t, after.HeapAlloc, before.HeapAlloc+4*uint64(len(sent)))
}
