package config

import (
	"errors"
	"fmt"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// Storage says where files go, how much of them, and how long the trash is kept.
type Storage struct {
	MaxFileSize int64
	Quota       int64 // per account
	// Total limits the items and files of the whole server. 0 means no limit.
	Total int64
	// TrashLifetime is 0 for a trash that is never emptied.
	TrashLifetime time.Duration
	// S3 is the bucket's URL, with an optional prefix after its name. Nil means the data folder.
	S3          *url.URL
	S3Region    string
	S3AccessKey string
	S3SecretKey string
}

var storageSettings = []Setting{
	{
		Key: "max_file_size", Default: "500MB", Help: "largest attachment or file Send",
		apply: func(c *Config, v string) (err error) { c.Storage.MaxFileSize, err = parseSize(v); return },
	},
	{
		Key: "storage_quota", Default: "10GB", Help: "maximum total size of one account's files",
		apply: func(c *Config, v string) (err error) { c.Storage.Quota, err = parseSize(v); return },
	},
	{
		Key: "storage_total", Default: "0", Help: "maximum total size of all items and files; 0 sets no limit",
		apply: func(c *Config, v string) (err error) { c.Storage.Total, err = parseSize(v); return },
	},
	{
		Key: "trash_days", Default: "30", Help: "days after which items in the trash are deleted; 0 keeps them",
		apply: func(c *Config, v string) error {
			days, err := parseNumber(v, 0, 36500)
			c.Storage.TrashLifetime = time.Duration(days) * 24 * time.Hour
			return err
		},
	},
	{
		Key: "s3_url", Help: "keep files in this bucket, as https://host/bucket[/prefix] (default: the data folder)",
		apply: func(c *Config, v string) (err error) {
			if c.Storage.S3, err = ParseURL(v); err == nil && c.Storage.S3.Path == "" {
				err = errors.New("name the bucket after the host, as in https://s3.example.com/my-bucket")
			}
			return err
		},
	},
	{
		Key: "s3_region", Help: "the bucket's region (default: ask the server)",
		apply: func(c *Config, v string) error { c.Storage.S3Region = v; return nil },
	},
	{
		Key: "s3_access_key", Help: "access key id for the bucket",
		apply: func(c *Config, v string) error { c.Storage.S3AccessKey = v; return nil },
	},
	{
		Key: "s3_secret_key", Secret: true, Help: "secret access key for the bucket",
		apply: func(c *Config, v string) error { c.Storage.S3SecretKey = v; return nil },
	},
}

func (s Storage) conflicts() []error {
	if (s.S3 != nil) != (s.S3AccessKey != "") || (s.S3 != nil) != (s.S3SecretKey != "") {
		return []error{errors.New("FIDOVAULT_S3_URL, FIDOVAULT_S3_ACCESS_KEY and FIDOVAULT_S3_SECRET_KEY: set all three or none")}
	}
	return nil
}

var sizePattern = regexp.MustCompile(`^(\d{1,6}(?:\.\d{1,2})?) *([kmgt])(?:i?b)?$`)

// parseSize counts in powers of 1024, as Bitwarden's clients do when they show a size. It insists on a unit,
// since other servers read a bare number as kilobytes.
func parseSize(value string) (int64, error) {
	if value == "0" {
		return 0, nil
	}
	match := sizePattern.FindStringSubmatch(strings.ToLower(value))
	if match == nil {
		return 0, fmt.Errorf("%q is not a size with a unit, such as 500MB or 1.5GB", value)
	}
	amount, err := strconv.ParseFloat(match[1], 64)
	unit := int64(1) << (10 * (1 + strings.Index("kmgt", match[2])))
	return int64(amount * float64(unit)), err
}
