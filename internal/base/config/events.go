package config

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Events says how audit logs are kept.
type Events struct {
	// Retention is 0 to keep them for ever.
	Retention time.Duration
}

var eventSettings = []Setting{
	{
		Key: "events_retention", Default: "365d", Help: "how long audit logs are kept, such as 90d or 2y, or forever",
		apply: func(c *Config, v string) (err error) { c.Events.Retention, err = parseRetention(v); return },
	},
}

var (
	retentionPattern = regexp.MustCompile(`^(\d{1,5})\s*(d|days?|w|weeks?|months?|y|years?)?$`)
	// daysPerUnit goes by a unit's first letter. A bare m is refused, as it means minutes in other settings.
	daysPerUnit = map[byte]int{'d': 1, 'w': 7, 'm': 31, 'y': 366}
)

func parseRetention(value string) (time.Duration, error) {
	const day, maxDays = 24 * time.Hour, 100 * 366
	text := strings.ToLower(value)
	if slices.Contains([]string{"forever", "for ever", "0"}, text) {
		return 0, nil
	}
	if parts := retentionPattern.FindStringSubmatch(text); parts != nil {
		count, err := strconv.Atoi(parts[1])
		unit := cmp.Or(parts[2], "d")
		if days := count * daysPerUnit[unit[0]]; err == nil && days <= maxDays {
			return time.Duration(days) * day, nil
		}
	}
	if duration, err := parseDuration(text, day, maxDays*day); err == nil {
		return duration, nil
	}
	return 0, fmt.Errorf("%q is neither forever nor a time from a day to 100 years, such as 90d or 2y", value)
}
