package events

import (
	"bytes"
	"encoding/json"
)

// maxBatchBody has room for about 50,000 reports.
const maxBatchBody = 8 << 20

// batch is the first maxReports reports of a request. A client sends its whole backlog again until it is accepted, so
// the rest is dropped and not refused.
type batch []report

// UnmarshalJSON implements json.Unmarshaler.
func (b *batch) UnmarshalJSON(data []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(data))
	if first, _ := decoder.Token(); first != json.Delim('[') {
		return json.Unmarshal(data, (*[]report)(b)) // null, or an error that names the type
	}
	for len(*b) < maxReports && decoder.More() {
		var reported report
		if err := decoder.Decode(&reported); err != nil {
			return err
		}
		*b = append(*b, reported)
	}
	return nil
}
