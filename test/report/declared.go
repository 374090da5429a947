package main

import (
	"go/ast"
	"go/doc"
	"go/parser"
	"go/token"
	"io/fs"
	"path"
	"regexp"
	"strings"
)

var testName = regexp.MustCompile(`^(Test|Fuzz)($|\P{Ll})`)

// declaredTests finds every test, fuzz target and runnable example in a source tree. It reads the files itself,
// so it also finds those that a list of packages or a build constraint hides from `go test`.
func declaredTests(source fs.FS) (tests []testID, err error) {
	err = fs.WalkDir(source, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && name != "." && isNotSource(entry.Name()) {
			return fs.SkipDir
		}
		if !strings.HasSuffix(name, "_test.go") {
			return nil
		}
		content, err := fs.ReadFile(source, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), name, content, parser.ParseComments)
		if err != nil {
			return err
		}
		for _, test := range testsIn(file) {
			tests = append(tests, testID{path.Dir(name), test})
		}
		return nil
	})
	return tests, err
}

// isNotSource also covers the folders that a local server or deployment creates, which may be unreadable.
func isNotSource(folder string) bool {
	return strings.HasPrefix(folder, ".") || folder == "node_modules" || folder == "testdata" ||
		folder == "data" || folder == "instance"
}

func testsIn(file *ast.File) (names []string) {
	for _, declaration := range file.Decls {
		function, ok := declaration.(*ast.FuncDecl)
		if ok && function.Recv == nil && function.Name.Name != "TestMain" && testName.MatchString(function.Name.Name) {
			names = append(names, function.Name.Name)
		}
	}
	for _, example := range doc.Examples(file) {
		if example.Output != "" || example.EmptyOutput {
			names = append(names, "Example"+example.Name)
		}
	}
	return names
}
