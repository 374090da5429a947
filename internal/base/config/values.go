package config

import (
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/mail"
	"net/netip"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/fidovault/fidovault/internal/base/seal"
)

func parseBool(value string) (bool, error) {
	switch strings.ToLower(value) {
	case "true", "yes", "on", "1":
		return true, nil
	case "false", "no", "off", "0":
		return false, nil
	}
	return false, fmt.Errorf("%q is neither true nor false", value)
}

func parseChoice[T ~string](value string, choices ...T) (T, error) {
	if choice := T(strings.ToLower(value)); slices.Contains(choices, choice) {
		return choice, nil
	}
	return "", fmt.Errorf("%q is not one of %v", value, choices)
}

func parseNumber(value string, least, most int) (int, error) {
	number, err := strconv.Atoi(value)
	if err != nil || number < least || number > most {
		return 0, fmt.Errorf("%q is not a whole number from %d to %d", value, least, most)
	}
	return number, nil
}

func parseDuration(value string, least, most time.Duration) (time.Duration, error) {
	duration, err := time.ParseDuration(strings.ToLower(strings.ReplaceAll(value, " ", "")))
	if err != nil || duration < least || duration > most {
		return 0, fmt.Errorf("%q is not a duration from %s to %s; give a unit, as in 90s or 2m", value, least, most)
	}
	return duration, nil
}

func parseLogLevel(value string) (level slog.Level, err error) {
	if value, err = parseChoice(value, "debug", "info", "warn", "error"); err != nil {
		return 0, err
	}
	return level, level.UnmarshalText([]byte(value))
}

// parseList reads entries separated by commas, semicolons or lines. "none" empties a list that has a default.
func parseList[T any](value string, parse func(string) (T, error)) ([]T, error) {
	if strings.EqualFold(value, "none") {
		return nil, nil
	}
	var entries []T
	for field := range strings.FieldsFuncSeq(value, func(r rune) bool { return strings.ContainsRune(",;\n", r) }) {
		if field = unquote(field); field == "" {
			continue
		}
		entry, err := parse(field)
		if err != nil {
			return nil, err
		}
		entries = append(entries, entry)
	}
	return entries, nil
}

// unquote drops stray spaces and one pair of quotes, which docker's --env-file passes on as typed.
func unquote(value string) string {
	value = strings.TrimSpace(value)
	if len(value) >= 2 && (value[0] == '"' || value[0] == '\'') && value[len(value)-1] == value[0] {
		return value[1 : len(value)-1]
	}
	return value
}

func parseListen(value string) (string, error) {
	_, port, err := net.SplitHostPort(value)
	if err == nil {
		_, err = parseNumber(port, 0, 65535)
	}
	if err != nil {
		return "", fmt.Errorf("%q is not an address with a port, such as 127.0.0.1:8080 or :8080", value)
	}
	return value, nil
}

var hostPattern = regexp.MustCompile(`^[A-Za-z0-9._-]+$`)

func parseHost(value string) (string, error) {
	if _, err := netip.ParseAddr(value); err != nil && !hostPattern.MatchString(value) {
		return "", fmt.Errorf("%q is not a host name; give it without scheme or port", value)
	}
	return value, nil
}

func parseNetwork(value string) (netip.Prefix, error) {
	if address, err := netip.ParseAddr(value); err == nil {
		return netip.PrefixFrom(address.Unmap(), address.Unmap().BitLen()), nil
	}
	network, err := netip.ParsePrefix(value)
	if err != nil {
		return network, fmt.Errorf("%q is not an IP address or a range such as 10.0.0.0/8", value)
	}
	return network.Masked(), nil
}

func parseServerKey(value string) (*seal.Key, error) {
	key, err := seal.ParseKey(value)
	return &key, err
}

func parseSender(value string) (string, error) {
	if _, err := mail.ParseAddress(value); err != nil {
		return "", errors.New(strconv.Quote(value) + " is not a mail address")
	}
	return value, nil
}
