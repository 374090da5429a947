package setup

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const replicas = "replicas"

// chooseReplicas asks nothing: it keeps the earlier choice unless a flag makes another.
func (p *plan) chooseReplicas() error {
	earlier := slices.Contains(p.composeFiles(), overlay(replicas))
	switch count := strings.TrimSpace(p.answers.Replicas); count {
	case "":
		p.replicated = earlier
	case "1", "2":
		p.replicated = count == "2"
	default:
		return fmt.Errorf("--replicas: %q is neither 1 nor 2", count)
	}
	switch {
	case p.replicated && p.database == sqlite:
		return errors.New("SQLite serves one container only: choose --replicas 1, or another database")
	case p.replicated && earlier:
		p.notes = append(p.notes, "If the replicas are running, docker/roll applies changes to them without downtime.")
	case p.replicated && p.env.get("FIDOVAULT_S3_URL") == "":
		p.notes = append(p.notes, "FIDOVAULT_S3_URL is not set, so the replicas keep files in the data volume that they share.")
	}
	return nil
}
