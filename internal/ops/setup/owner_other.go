//go:build !unix

package setup

// handOver has nothing to do where new files take their rights from their folder.
func handOver(string, ...string) error { return nil }
