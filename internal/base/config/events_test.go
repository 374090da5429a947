package config

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestRetentionIsReadAsPeopleTypeIt(t *testing.T) {
	for text, days := range map[string]int{
		"90": 90, "90d": 90, "90 Days": 90, "2w": 14, "6 months": 186, "1y": 366, "720h": 30, "Forever": 0, "0": 0,
	} {
		retention, err := parseRetention(text)
		assert.NoError(t, err, text)
		assert.Equal(t, time.Duration(days)*24*time.Hour, retention, text)
	}
	for _, text := range []string{"6m", "-1d", "1h", "200y", "never", "off"} {
		_, err := parseRetention(text)
		assert.ErrorContains(t, err, "such as 90d", text)
	}
}
