package httpx

import "golang.org/x/mod/semver"

// ClientBefore reports whether the request is from an official client older than release, such as "2025.5.0".
// A client that states no valid version counts as current.
func (c *Context) ClientBefore(release string) bool {
	version := "v" + c.Request.Header.Get("Bitwarden-Client-Version")
	return semver.IsValid(version) && semver.Compare(version, "v"+release) < 0
}
