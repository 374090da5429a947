package setup

import (
	"cmp"
	"fmt"
	"path"
	"runtime"
	"slices"
	"strings"
)

// The databases. SQL Server is in the base compose file, and each of the others has an overlay of its name.
const (
	sqlServer = "sqlserver"
	postgres  = "postgres"
	sqlite    = "sqlite"
)

const (
	baseComposeFile = "docker-compose.yml"
	// singleService is the container that runs everything on SQLite.
	singleService = "vault"
)

func overlay(name string) string { return "docker-compose." + name + ".yml" }

func (p *plan) composeFiles() (files []string) {
	for file := range strings.FieldsFuncSeq(p.env.get("COMPOSE_FILE"), func(r rune) bool { return r == ':' }) {
		files = append(files, path.Clean(strings.TrimSpace(file)))
	}
	return files
}

// earlierDatabase returns "" on the first run.
func (p *plan) earlierDatabase() string {
	files := p.composeFiles()
	for _, database := range []string{postgres, sqlite} {
		if slices.Contains(files, overlay(database)) {
			return database
		}
	}
	if len(files) > 0 {
		return sqlServer
	}
	return ""
}

func (p *plan) chooseDatabase() error {
	earlier, usual := p.earlierDatabase(), postgres
	if runtime.GOARCH == "amd64" { // SQL Server has no other build
		usual = sqlServer
	}
	err := p.asker.ask(question{
		flag: "--database", text: "Database: sqlserver (x86-64, 2 GB of memory), postgres, or sqlite (one small container)",
		given: p.answers.Database, fallback: cmp.Or(earlier, usual),
		accept: func(answer string) (err error) { p.database, err = choice(answer, sqlServer, postgres, sqlite); return },
	})
	if err != nil {
		return err
	}
	if earlier != "" && earlier != p.database {
		err := p.confirm(p.answers.Force, "--force", fmt.Sprintf(
			"The data stays in %s and does not move to %s by itself.\n"+
				"First take a backup and run `docker compose rm --stop --force`; afterwards restore the backup.",
			earlier, p.database), "Change the database now?")
		if err != nil {
			return err
		}
	}
	if p.database != sqlServer {
		return nil
	}
	accepted := p.answers.AcceptEULA || p.env.get("ACCEPT_EULA") != ""
	p.env.set("ACCEPT_EULA", "Y")
	return p.confirm(accepted, "--accept-eula, or choose --database postgres or sqlite",
		"SQL Server Express is free, but under Microsoft's licence: https://go.microsoft.com/fwlink/?linkid=857698",
		"Do you accept it?")
}

// chooseComposeFiles keeps the operator's own overlays, after ours.
func (p *plan) chooseComposeFiles() error {
	files := []string{baseComposeFile}
	if p.database != sqlServer {
		files = append(files, overlay(p.database))
	}
	if p.replicated {
		files = append(files, overlay(replicas))
	}
	if p.certificate == letsEncrypt {
		files = append(files, overlay(letsEncrypt))
	}
	ours := []string{baseComposeFile, overlay(postgres), overlay(sqlite), overlay(replicas), overlay(letsEncrypt)}
	own := slices.DeleteFunc(p.composeFiles(), func(file string) bool { return slices.Contains(ours, file) })
	p.env.set("COMPOSE_FILE", strings.Join(append(files, own...), ":"))
	p.env.set("COMPOSE_PATH_SEPARATOR", ":")
	return nil
}
