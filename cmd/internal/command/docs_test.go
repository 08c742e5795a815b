package command

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the table of flags in docs/command.md")

func flagTable() string {
	table := "| Flag | For | Default | Meaning |\n| --- | --- | --- | --- |\n"
	for _, o := range new(settings).table() {
		var verbs []string
		for _, verb := range Bnb().Verbs {
			if slices.ContainsFunc(verb.Options(&Run{}), func(other Option) bool { return other.Name == o.Name }) {
				verbs = append(verbs, map[bool]string{true: "solve", false: verb.Name}[verb.Name == ""])
			}
		}
		table += fmt.Sprintf("| `%s` | %s | %s | %s |\n", strings.TrimSpace("-"+o.Name+" "+o.Argument), strings.Join(verbs, ", "), o.Default, o.Help)
	}
	return table
}

func TestDocsHaveTheTableOfFlags(t *testing.T) {
	const path = root + "docs/command.md"
	page := strings.ReplaceAll(contentOf(t, path), "\r\n", "\n")
	start := strings.Index(page, "| Flag |")
	want := page[:start] + flagTable() + page[start+strings.Index(page[start:], "\n\n")+1:]
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o600); err != nil {
			t.Fatal(err)
		}
	} else if page != want {
		t.Error("docs/command.md is out of date: run go test ./cmd/internal/command -run Docs -update")
	}
}
