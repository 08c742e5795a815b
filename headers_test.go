package parabolic_test

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"path/filepath"
	"slices"
	"testing"
)

// hidesStatement reports whether the header of an if does more than declare what its condition tests, or assign an error.
func hidesStatement(s *ast.IfStmt) bool {
	assignment, assigns := s.Init.(*ast.AssignStmt)
	if !assigns {
		return s.Init != nil
	}
	tested := map[string]bool{}
	for n := range ast.Preorder(s.Cond) {
		if name, isName := n.(*ast.Ident); isName {
			tested[name.Name] = true
		}
	}
	return !slices.ContainsFunc(assignment.Lhs, func(target ast.Expr) bool {
		name, isName := target.(*ast.Ident)
		return isName && tested[name.Name] && (assignment.Tok == token.DEFINE || name.Name == "err")
	})
}

// hiddenStatements returns their places in a file. If source is nil, the file is read.
func hiddenStatements(t *testing.T, path string, source any) (places []token.Position) {
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, path, source, parser.SkipObjectResolution)
	if err != nil {
		t.Fatal(err)
	}
	for n := range ast.Preorder(file) {
		if s, isIf := n.(*ast.IfStmt); isIf && hidesStatement(s) {
			places = append(places, files.Position(s.Pos()))
		}
	}
	return places
}

func TestNoHeaderHidesAStatement(t *testing.T) {
	for header, want := range map[string]int{"step(); done": 1, "n++; n > 3": 1, "a := f(); b": 1, "a := f(); a": 0} {
		if got := hiddenStatements(t, "sample.go", "package p; func _() { if "+header+" {} }"); len(got) != want {
			t.Errorf("%q hides %d statements, want %d", header, len(got), want)
		}
	}
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".go" {
			for _, place := range hiddenStatements(t, path, nil) {
				t.Errorf("%s: give the statement in this header a line of its own", place)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}
