package android

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"mime"
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/assetlinks"
)

// LinksPath is where Android asks a site for its statements.
const LinksPath = "/.well-known/assetlinks.json"

var neededRelations = []string{"delegate_permission/common.handle_all_urls", "delegate_permission/common.get_login_creds"}

// Problem is one reason for which Android would not link an app to a site.
type Problem struct{ Cause, Fix string }

// CheckDelivery checks how a site answered for LinksPath. The client must not have followed redirects.
// Only with status 200 is the body worth checking.
func CheckDelivery(status int, header http.Header) []Problem {
	mediaType, _, _ := mime.ParseMediaType(header.Get("Content-Type"))
	switch {
	case status/100 == 3:
		return []Problem{{
			fmt.Sprintf("The file redirects to %.200q, and Android follows no redirect.", header.Get("Location")),
			"Exempt " + LinksPath + " from the redirect.",
		}}
	case status != http.StatusOK:
		return []Problem{{
			fmt.Sprintf("Asking for the file gives status %d.", status),
			"Pass " + LinksPath + ", at the root of the host and without a login, to the web service.",
		}}
	case mediaType != "application/json":
		return []Problem{{
			fmt.Sprintf("The file is served as %.100q.", header.Get("Content-Type")),
			"Serve it with Content-Type: application/json.",
		}}
	}
	return nil
}

type statement struct {
	Include  string   `json:"include"`
	Relation []string `json:"relation"`
	Target   struct {
		Namespace    string   `json:"namespace"`
		Site         string   `json:"site"`
		Package      string   `json:"package_name"`
		Fingerprints []string `json:"sha256_cert_fingerprints"`
	} `json:"target"`
}

// CheckLinks returns the apps that an assetlinks.json lets use the site's keys, and what is wrong with it.
// If apps are wanted, each must be among them, and other apps may lack a relation.
func CheckLinks(file []byte, wanted []assetlinks.App) (linked []assetlinks.App, problems []Problem) {
	statements, problem := parseStatements(file)
	if problem != nil {
		return nil, []Problem{*problem}
	}
	var listed []assetlinks.App
	relations := map[assetlinks.App][]string{}
	for index, each := range statements {
		apps, faults := each.apps()
		for _, fault := range faults {
			problems = append(problems, Problem{fmt.Sprintf("Statement %d: %s", index+1, fault.Cause), fault.Fix})
		}
		for _, app := range apps {
			listed, relations[app] = appendNew(listed, app), append(relations[app], each.Relation...)
		}
	}
	for _, app := range listed {
		stated := func(relation string) bool { return slices.Contains(relations[app], relation) }
		missing := slices.DeleteFunc(slices.Clone(neededRelations), stated)
		if len(missing) == 0 {
			linked = append(linked, app)
		} else if len(wanted) == 0 || slices.Contains(wanted, app) {
			fix := "Add " + strings.Join(missing, " and ") + "."
			problems = appendNew(problems, Problem{app.Package + " lacks a relation.", fix})
		}
	}
	for _, app := range wanted {
		if !slices.Contains(listed, app) {
			problems = append(problems, unlisted(app, listed, statements))
		}
	}
	return linked, problems
}

func unlisted(app assetlinks.App, listed []assetlinks.App, statements []statement) Problem {
	problem := Problem{app.Package + " is not listed.", "Add a statement for " + app.String() + "."}
	if slices.ContainsFunc(listed, func(other assetlinks.App) bool { return other.Package == app.Package }) {
		problem.Cause = app.Package + " is listed with another certificate."
		problem.Fix = "Add the fingerprint " + app.Fingerprint.String() + "."
	}
	if slices.ContainsFunc(statements, func(each statement) bool { return each.Include != "" }) {
		problem.Cause += " Included files were not read."
	}
	return problem
}

func parseStatements(file []byte) (statements []statement, _ *Problem) {
	const regenerate = "Write the file with `fidovault assetlinks`."
	if bytes.HasPrefix(file, []byte("\uFEFF")) || bytes.IndexByte(file, 0) >= 0 {
		return nil, &Problem{
			Cause: "The file has a byte-order mark or is UTF-16. JSON on the web must be plain UTF-8.",
			Fix:   "Save it as UTF-8 without a byte-order mark.",
		}
	}
	if bytes.HasPrefix(bytes.TrimSpace(file), []byte("<")) {
		return nil, &Problem{
			Cause: "The file is a web page, not JSON.",
			Fix:   "Make sure that no login, error or catch-all page answers in its place.",
		}
	}
	err := json.Unmarshal(file, &statements)
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(file[:syntax.Offset], []byte("\n"))
		return nil, &Problem{fmt.Sprintf("The file is not JSON: line %d: %v.", line, syntax), regenerate}
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && mismatch.Field != "" {
		return nil, &Problem{fmt.Sprintf("The field %s must not be a JSON %s.", mismatch.Field, mismatch.Value), regenerate}
	}
	if err != nil || statements == nil {
		return nil, &Problem{"The file is not a list of statements: [{…}].", regenerate}
	}
	return statements, nil
}

func (s statement) apps() (apps []assetlinks.App, problems []Problem) {
	target := s.Target
	switch {
	case s.Include != "":
		return nil, nil
	case target.Namespace == "web":
		site, err := url.Parse(target.Site)
		if err != nil || site.Host == "" || !strings.EqualFold(target.Site, site.Scheme+"://"+site.Host) {
			return nil, []Problem{{
				Cause: fmt.Sprintf("the site %.200q is not an origin.", target.Site),
				Fix:   "Write it as https://host, with no path or closing slash.",
			}}
		}
		return nil, nil
	case target.Namespace != "android_app":
		return nil, []Problem{{
			Cause: fmt.Sprintf("the namespace %.50q is unknown.", target.Namespace),
			Fix:   `Give the target the namespace "android_app" or "web".`,
		}}
	case len(target.Fingerprints) == 0:
		return nil, []Problem{{"the app has no fingerprint.", "List its certificate in sha256_cert_fingerprints."}}
	}
	for _, written := range target.Fingerprints {
		app, err := assetlinks.ParseApp(target.Package + "=" + written)
		switch {
		case err != nil:
			const fix = "`fidovault assetlinks` reads the right values from a signed APK."
			problems = append(problems, Problem{err.Error() + ".", fix})
			continue
		case app.Package != target.Package:
			cause := fmt.Sprintf("the package name %q has stray characters.", target.Package)
			problems = append(problems, Problem{cause, "Write " + app.Package + "."})
		case written != app.Fingerprint.String():
			fix := "Write " + app.Fingerprint.String() + "."
			problems = append(problems, Problem{"a fingerprint is not in upper case with colons.", fix})
		}
		apps = append(apps, app)
	}
	return apps, problems
}
