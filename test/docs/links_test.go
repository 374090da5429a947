// Package docs_test checks that the references to and inside the manual lead somewhere.
package docs_test

import (
	"io/fs"
	"net/url"
	"os"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const indexPage = "docs/README.md"

var project = os.DirFS("../..")

// ignored are the paths that hold tools, build output or an operator's data. They are not part of the project.
var ignored = []string{
	".env", ".git", ".tools", "data", "dist", "fidovault", "instance", "node_modules",
	"playwright-report", "test-results",
}

var (
	fencedCode   = regexp.MustCompile("(?ms)^ *```.*?^ *```")
	inlineCode   = regexp.MustCompile("`[^`]*`")
	inlineLink   = regexp.MustCompile(`\]\(([^)\s]*)[^)]*\)`)
	linkLabel    = regexp.MustCompile(`(?m)^\[[^\]]+\]: +(\S+)`)
	heading      = regexp.MustCompile(`(?m)^#{1,6} +(.+?)\s*$`)
	notInAnchors = regexp.MustCompile(`[^\pL\pN _-]`)
	// manualPath does not match inside a longer path, such as another site's URL.
	manualPath = regexp.MustCompile(`(?:^|[^\w./-]|\.\./)(docs/[\w/-]+\.\w+(?:#[\w-]+)?)`)
)

func TestLinksInMarkdownResolve(t *testing.T) {
	pages := markdownFiles(t)
	require.Contains(t, pages, indexPage)
	for _, page := range pages {
		for _, to := range localLinks(t, page) {
			checkLink(t, page, to)
		}
	}
}

func TestManualPathsInSourceFilesExist(t *testing.T) {
	found := 0
	for _, file := range projectFiles(t) {
		text := read(t, file)
		if !strings.Contains(text, "docs/") { // The pattern is slow on large fixtures.
			continue
		}
		for _, match := range manualPath.FindAllStringSubmatch(text, -1) {
			target, anchor, _ := strings.Cut(match[1], "#")
			checkLink(t, file, link{target, anchor})
			found++
		}
	}
	assert.NotZero(t, found, "no file names a page of the manual")
}

func TestEveryPageIsInTheIndex(t *testing.T) {
	listed := localLinks(t, indexPage)
	for _, page := range markdownFiles(t) {
		if strings.HasPrefix(page, "docs/") && page != indexPage {
			assert.True(t, slices.Contains(listed, link{file: page}), "%s does not list %s", indexPage, page)
		}
	}
}

// link leads to a file or folder, named from the project's root, and optionally to a heading in it.
type link struct{ file, anchor string }

func checkLink(t *testing.T, source string, to link) {
	t.Helper()
	if _, err := fs.Stat(project, to.file); err != nil {
		t.Errorf("%s refers to %s, which does not exist", source, to.file)
	} else if to.anchor != "" && !slices.Contains(anchors(t, to.file), to.anchor) {
		t.Errorf("%s refers to %s#%s, but that file has no such heading", source, to.file, to.anchor)
	}
}

// localLinks returns a page's links and images, except those to other sites.
func localLinks(t *testing.T, page string) []link {
	t.Helper()
	text := inlineCode.ReplaceAllString(withoutCodeBlocks(t, page), "")
	var links []link
	for _, pattern := range []*regexp.Regexp{inlineLink, linkLabel} {
		for _, match := range pattern.FindAllStringSubmatch(text, -1) {
			target, err := url.Parse(match[1])
			require.NoError(t, err, page)
			switch {
			case target.IsAbs():
			case target.Path == "":
				links = append(links, link{page, target.Fragment})
			default:
				links = append(links, link{path.Join(path.Dir(page), target.Path), target.Fragment})
			}
		}
	}
	return links
}

// anchors returns the names that GitHub gives to a page's headings. It numbers a heading that repeats.
func anchors(t *testing.T, page string) []string {
	t.Helper()
	var names []string
	seen := map[string]int{}
	for _, match := range heading.FindAllStringSubmatch(withoutCodeBlocks(t, page), -1) {
		title := strings.ToLower(inlineLink.ReplaceAllString(match[1], ""))
		name := strings.ReplaceAll(notInAnchors.ReplaceAllString(title, ""), " ", "-")
		if earlier := seen[name]; earlier > 0 {
			names = append(names, name+"-"+strconv.Itoa(earlier))
		} else {
			names = append(names, name)
		}
		seen[name]++
	}
	return names
}

func withoutCodeBlocks(t *testing.T, page string) string {
	t.Helper()
	return fencedCode.ReplaceAllString(read(t, page), "")
}

func read(t *testing.T, file string) string {
	t.Helper()
	content, err := fs.ReadFile(project, file)
	require.NoError(t, err)
	return string(content)
}

func markdownFiles(t *testing.T) []string {
	t.Helper()
	return slices.DeleteFunc(projectFiles(t), func(file string) bool { return path.Ext(file) != ".md" })
}

// projectFiles walks the tree and does not ask Git, so that it also works in an unpacked archive.
func projectFiles(t *testing.T) []string {
	t.Helper()
	var files []string
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && slices.Contains(ignored, name):
			return fs.SkipDir
		case entry.Type().IsRegular() && !slices.Contains(ignored, name):
			files = append(files, name)
		}
		return nil
	})
	require.NoError(t, err)
	return files
}
