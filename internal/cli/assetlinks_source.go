package cli

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/fidovault/fidovault/assetlinks"
	"github.com/fidovault/fidovault/internal/ops/android"
)

// namedSource matches PACKAGE=SOURCE. The dot tells a package from openssl's "Fingerprint=" and from base64.
var namedSource = regexp.MustCompile(`(?s)^\s*([\w-]+(?:\.[\w-]+)+)\s*=(.*)$`)

// readApps is readSources for commands that need every app's package name.
func readApps(args []string, packageName string, stdin io.Reader) ([]assetlinks.App, error) {
	apps, err := readSources(args, packageName, stdin)
	for _, app := range apps {
		if app.Package == "" {
			return nil, fmt.Errorf("the package name for %s is missing: add --package com.example.app", app.Fingerprint.Origin())
		}
		if _, err := assetlinks.ParseApp(app.String()); err != nil {
			return nil, err
		}
	}
	return apps, err
}

func readSources(args []string, packageName string, stdin io.Reader) (apps []assetlinks.App, _ error) {
	for _, source := range regroup(args) {
		name := strings.TrimSpace(packageName)
		if match := namedSource.FindStringSubmatch(source); match != nil && !pathExists(source) {
			name, source = match[1], match[2]
		}
		signing, err := readSigning(source, stdin)
		if err != nil {
			return nil, err
		}
		if name != "" && signing.Package != "" && name != signing.Package {
			return nil, fmt.Errorf("%s is the app %q, not %q", source, signing.Package, name)
		}
		for _, fingerprint := range signing.Fingerprints {
			app := assetlinks.App{Package: cmp.Or(name, signing.Package), Fingerprint: fingerprint}
			if !slices.Contains(apps, app) {
				apps = append(apps, app)
			}
		}
	}
	return apps, nil
}

// regroup joins a fingerprint that was pasted without quotes, and splits a pasted FIDOVAULT_FIDO2_ANDROID_APPS.
func regroup(args []string) (sources []string) {
	unfinished := false
	for _, arg := range args {
		if !pathExists(arg) && strings.Contains(arg, ",") && namedSource.MatchString(arg) {
			sources, unfinished = append(sources, strings.Split(strings.TrimRight(arg, ", "), ",")...), false
			continue
		}
		if unfinished && !looksLikeFile(arg) {
			sources[len(sources)-1] += " " + arg
		} else {
			sources = append(sources, arg)
		}
		last := namedSource.ReplaceAllString(sources[len(sources)-1], "$2")
		_, err := assetlinks.ParseFingerprint(last)
		unfinished = err != nil && !looksLikeFile(last) && len(arg) < 40 // a whole SHA-1 is not the start of something
	}
	return sources
}

func pathExists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func looksLikeFile(source string) bool {
	return source == "-" || strings.Contains(source, ".") || pathExists(source)
}

func readSigning(source string, stdin io.Reader) (android.Signing, error) {
	fingerprint, err := assetlinks.ParseFingerprint(source)
	if err == nil || !looksLikeFile(source) {
		if err != nil {
			return android.Signing{}, fmt.Errorf("%q (not a file): %w", source, err)
		}
		return android.Signing{Fingerprints: []assetlinks.Fingerprint{fingerprint}}, nil
	}
	signing, err := readSigningFile(source, stdin)
	if _, named := errors.AsType[*os.PathError](err); err != nil && !named {
		err = fmt.Errorf("%s: %w", source, err)
	}
	return signing, err
}

func readSigningFile(path string, stream io.Reader) (android.Signing, error) {
	if path != "-" {
		file, err := os.Open(filepath.Clean(path))
		if err != nil {
			return android.Signing{}, err
		}
		defer file.Close()
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return android.ReadSigning(file, info.Size())
		}
		stream = file
	}
	const largestPipedAPK = 1 << 30
	content, err := io.ReadAll(io.LimitReader(stream, largestPipedAPK))
	if err != nil {
		return android.Signing{}, err
	}
	return android.ReadSigning(bytes.NewReader(content), int64(len(content)))
}
